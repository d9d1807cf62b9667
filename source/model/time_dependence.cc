#include <mixshell/base/exceptions.h>

#include <model/time_dependence.h>

#include <utility>

namespace mixshell
{
  namespace
  {
    /// Calls visit(entry, field).
    template <typename Part, typename Visitor>
    void for_each_field(Part &part, const Visitor &visit)
    {
      if constexpr (std::is_same_v<std::remove_const_t<Part>, Support>)
      {
        visit("Displacement", part.displacement);
        visit("Rotation", part.rotation);
      }
      else
      {
        visit("Force per area", part.force_per_area);
        visit("Pressure", part.pressure);
        visit("Acceleration", part.acceleration);
        visit("Force per length", part.force_per_length);
        visit("Moment per length", part.moment_per_length);
        visit("Force", part.force);
        visit("Moment", part.moment);
        visit("Temperature", part.temperature);
        visit("Temperature difference", part.temperature_difference);
      }
    }

    /// Empty if there is none.
    template <typename Part>
    std::string entry_with_time(const Part &part)
    {
      std::string found;
      if constexpr (std::is_same_v<Part, Load>)
        found = part.total_force_at ? "Total force" : part.total_moment_at ? "Total moment" : "";
      for_each_field(part, [&](const char *const entry, const auto &field)
                     { found = field.at_time ? entry : found; });
      return found;
    }

    template <typename Part>
    Part with_frozen_fields(Part part, const double time)
    {
      for_each_field(part,
                     [&](const char * /*entry*/, auto &field)
                     {
                       if (field.at_time)
                         field = field.at_time(time);
                     });
      return part;
    }

    void append(std::vector<double> &values, const double value)
    {
      values.push_back(value);
    }

    void append(std::vector<double> &values, const dealii::Tensor<1, 3> &value)
    {
      values.insert(values.end(), {value[0], value[1], value[2]});
    }

    template <typename Part>
    void append_fields(const Part &part, const SurfacePoint &point, std::vector<double> &values)
    {
      for_each_field(part,
                     [&](const char * /*entry*/, const auto &field)
                     {
                       if (field)
                         append(values, field(point));
                     });
    }

    template <typename Part>
    Curves curves_of_fields(const Part &part, const CurveKind kind)
    {
      Curves all;
      for_each_field(part,
                     [&](const char * /*entry*/, const auto &field)
                     {
                       const Curves &own = kind == CurveKind::jump ? field.curves : field.flanks;
                       all.insert(all.end(), own.begin(), own.end());
                     });
      return all;
    }
  } // namespace

  void refuse_time(const Model &model)
  {
    const auto check = [](const std::string &kind, const auto &parts)
    {
      for (const auto &part : parts)
        if (const std::string entry = entry_with_time(part); !entry.empty())
          throw InputError(
            kind + part.name + "/" + entry,
            "It depends on the time, which only a transient analysis has.",
            "Set Analysis = transient, or remove `time`. A harmonic analysis takes the amplitude.");
    };
    check("Loads/", model.loads);
    check("Supports/", model.supports);
  }

  bool depends_on_time(const Load &load)
  {
    return !entry_with_time(load).empty();
  }

  bool depends_on_time(const Support &support)
  {
    return !entry_with_time(support).empty();
  }

  Load frozen(Load load, const double time)
  {
    if (const auto at = std::exchange(load.total_force_at, {}))
      load.total_force = at(time);
    if (const auto at = std::exchange(load.total_moment_at, {}))
      load.total_moment = at(time);
    return with_frozen_fields(std::move(load), time);
  }

  Support frozen(Support support, const double time)
  {
    return with_frozen_fields(std::move(support), time);
  }

  void append_values(const Load &load, const SurfacePoint &point, std::vector<double> &values)
  {
    append_fields(load, point, values);
    for (const auto &total : {load.total_force, load.total_moment})
      if (total)
        append(values, *total);
  }

  void append_values(const Support &support, const SurfacePoint &point, std::vector<double> &values)
  {
    append_fields(support, point, values);
  }

  Curves curves_of(const Load &load, const CurveKind kind)
  {
    return curves_of_fields(load, kind);
  }

  Curves curves_of(const Support &support, const CurveKind kind)
  {
    return curves_of_fields(support, kind);
  }
} // namespace mixshell
