#include <base/text.h>
#include <import/deck/abaqus.h>
#include <import/deck/formulas.h>

#include <fmt/core.h>

#include <numeric>
#include <variant>

namespace mixshell::deck
{
  namespace
  {
    using Scope = AbaqusMesh::Scope;
    using Distributed = std::variant<AreaLoad, SideLoad>;
    using NodalValues = std::map<std::pair<unsigned int, unsigned int>, double>;

    const std::map<std::string, std::string> named_holds = {
      {"ENCASTRE", "123456"}, {"PINNED", "123"}, {"XSYMM", "156"},  {"YSYMM", "246"},
      {"ZSYMM", "345"},       {"XASYMM", "234"}, {"YASYMM", "135"}, {"ZASYMM", "126"}};

    /// The directions of loads on sides, as SideLoad has them.
    const std::map<std::string, Point3> side_loads = {
      {"EDSHR", {1, 0, 0}}, {"EDNOR", {0, 1, 0}}, {"EDTRA", {0, 0, -1}}};

    /// What acts at the end of a step.
    struct Loading
    {
      NodalValues holds, forces;
      /// By the kind of load, with a blank after it if it is a surface's, and the element: indices
      /// into StepReader::loads.
      std::map<std::pair<std::string, unsigned int>, Indices> on_items;
      std::vector<double> temperatures, gradients;
      std::set<std::string> held_sets;
    };

    /// General steps keep what earlier ones left, unless they replace it. Others start from no
    /// load.
    class StepReader
    {
    public:
      StepReader(Deck &deck, AbaqusMesh &mesh) : deck(deck), mesh(mesh)
      {
        for (unsigned int item = 0; item < mesh.items.size(); ++item)
          if (mesh.items[item].shell)
            item_of_shell.push_back(item);
      }

      void read()
      {
        using Self = StepReader;
        dispatch(mesh, *this, {{"AMPLITUDE", &Self::read_amplitude}});
        dispatch(mesh, *this,
                 {{"STEP", &Self::start_step},
                  {"ENDSTEP", &Self::end_step},
                  {"STATIC", &Self::read_procedure},
                  {"FREQUENCY", &Self::read_procedure},
                  {"BUCKLE", &Self::read_procedure},
                  {"BOUNDARY", &Self::read_holds},
                  {"CLOAD", &Self::read_forces},
                  {"DLOAD", &Self::read_area_loads},
                  {"DSLOAD", &Self::read_area_loads},
                  {"TEMPERATURE", &Self::read_temperatures},
                  {"INITIALCONDITIONS", &Self::read_temperatures}});
        if (step)
          deck.refuse(step->source, "A *STEP without *END STEP");
        else if (deck.steps.empty())
          deck.refuse({}, "There is no *STEP to run");
      }

    private:
      void read_amplitude(const Block &block, const Scope & /*scope*/)
      {
        mesh.allow(block, {"NAME"});
        std::map<double, double> &table = amplitudes[block.word("NAME")];
        for (const DataLine &line : block.lines)
          for (std::size_t k = 0; k < line.fields.size(); k += 2)
            table[line.number(k)] = line.number(k + 1);
      }

      /// The value of a block's amplitude at the end of the step.
      double factor_of(const Block &block) const
      {
        if (!block.has("AMPLITUDE"))
          return 1;
        const auto found = amplitudes.find(block.word("AMPLITUDE"));
        if (found == amplitudes.end() || found->second.empty() || !step || !is_general())
          block.head.fail("The amplitude is not defined, or is used outside of a static step.",
                          "Add an *AMPLITUDE, or remove the parameter.");
        const std::map<double, double> &table = found->second;
        const auto after = table.lower_bound(period);
        if (after == table.begin() || after == table.end())
          return after == table.end() ? table.rbegin()->second : after->second;
        const auto before = std::prev(after);
        return std::lerp(before->second, after->second,
                         (period - before->first) / (after->first - before->first));
      }

      void start_step(const Block &block, const Scope & /*scope*/)
      {
        mesh.allow(
          block, {"NAME", "INC", "NLGEOM", "PERTURBATION", "AMPLITUDE", "UNSYMM", "EXTRAPOLATION"});
        is_deflected |= block.has("NLGEOM") && block.word("NLGEOM") != "NO";
        step = {block.text("NAME"), block.head.source};
        base = loading;
        is_perturbation = block.has("PERTURBATION");
        has_replaced.clear();
      }

      bool is_general() const { return !is_perturbation && step.value().analysis == "static"; }

      void read_procedure(const Block &block, const Scope & /*scope*/)
      {
        if (!step)
          block.head.fail(block.title + " stands outside of a step.", "Put *STEP before it.");
        mesh.allow(block, {"SOLVER", "EIGENSOLVER", "NORMALIZATION", "STORAGE", "DIRECT", "SIM",
                           "ACOUSTICCOUPLING", "RIKS"});
        if (block.has("RIKS"))
          deck.refuse(block.head.source,
                      block.title + " with RIKS is not supported" + way_round("RIKS"));
        if (block.keyword != "STATIC")
        {
          step->analysis = block.keyword == "BUCKLE" ? "buckling" : "modes";
          step->n_modes = std::max(block.line(0).whole_number(0, 10), 1L);
        }
        if (block.keyword == "FREQUENCY" &&
            (block.line(0).number(1) != 0 || block.line(0).number(2) != 0))
          deck.warnings.push_back(deck.place(block.head.source) +
                                  ": The range of frequencies is left out, and the lowest are "
                                  "found. Set Number of modes to reach it.");

        period = block.line(0).number(1) > 0 ? block.line(0).number(1) : 1;

        if (!is_general() &&
            (!base.forces.empty() || !base.on_items.empty() || !base.temperatures.empty() ||
             std::ranges::any_of(base.holds, [](const auto &hold) { return hold.second != 0; })))
          decide_on_preload(block);
        if (!is_general() && !step->prestress)
        {
          loading = {base.holds, {}, {}, {}, {}, base.held_sets};
          for (auto &hold : loading.holds)
            hold.second = 0;
        }
      }

      /// CalculiX takes the stresses of earlier steps if PERTURBATION is given. Abaqus takes them
      /// for buckling, and else only after NLGEOM. Only Abaqus has names for steps.
      void decide_on_preload(const Block &block)
      {
        const bool is_abaqus = !step.value().name.empty();
        const bool counts = is_abaqus ? block.keyword == "BUCKLE" || is_deflected : is_perturbation;
        if (counts && block.keyword != "FREQUENCY")
          return deck.refuse(block.head.source,
                             block.title + " on top of the loads of an earlier step");
        step.value().prestress = counts;
        if (counts && is_deflected)
          deck.warnings.push_back(deck.place(block.head.source) +
                                  ": The prestress is that of linear theory, on the undeformed "
                                  "shell. Compare with the step before, which has NLGEOM.");
        else if (counts || (!is_abaqus && block.keyword == "BUCKLE"))
          deck.warnings.push_back(fmt::format(
            "{}: The loads of the earlier steps {} here, as in CalculiX. Abaqus does otherwise: if "
            "the deck is meant for it, give the *STEP a NAME.",
            deck.place(block.head.source), counts ? "are a prestress" : "do not act"));
      }

      /// Whether the block is the step's first of its kind with OP=NEW.
      bool starts_anew(const Block &block)
      {
        return block.word("OP") == "NEW" && has_replaced.insert({block.keyword, {}}).second;
      }

      /// Loads add up within a step, and replace those of earlier ones.
      bool is_first_in_step(const std::string &kind, const unsigned int index)
      {
        return has_replaced.insert({kind, index + 1}).second;
      }

      unsigned int freedom(const DataLine &line, const long number)
      {
        if (number < 1 || number > 6)
          deck.refuse(line.source, "A degree of freedom other than 1 to 6");
        return std::clamp(number, 1L, 6L) - 1;
      }

      void read_holds(const Block &block, const Scope &scope)
      {
        mesh.allow(block, {"OP", "TYPE", "AMPLITUDE"});
        if (block.has("TYPE") && block.word("TYPE") != "DISPLACEMENT")
          deck.refuse(block.head.source, "*BOUNDARY of such a TYPE");
        if (starts_anew(block))
          loading.holds.clear();
        const double factor = factor_of(block);
        for (const DataLine &line : block.lines)
        {
          if (const std::string name = mesh.node_set_name(scope, line.field(0)); !name.empty())
            loading.held_sets.insert(name);
          const auto named = named_holds.find(squeezed(line.field(1)));
          for (const unsigned int node : mesh.nodes_in(scope, line.field(0), line))
            if (named != named_holds.end())
              for (const char digit : named->second)
                loading.holds[key_of(node, digit - '1')] = 0;
            else
              for (unsigned int k = freedom(line, line.whole_number(1));
                   k <= freedom(line, std::max(line.whole_number(2, 0), line.whole_number(1))); ++k)
                loading.holds[key_of(node, k)] = factor * line.number(3);
        }
      }

      std::pair<unsigned int, unsigned int> key_of(const unsigned int node,
                                                   const unsigned int k) const
      {
        const std::optional<unsigned int> body = deck.nodes[node].turns;
        return body && k < 3 ? std::pair(*body, k + 3) : std::pair(node, k);
      }

      void read_forces(const Block &block, const Scope &scope)
      {
        mesh.allow(block, {"OP", "AMPLITUDE"});
        if (starts_anew(block))
          loading.forces.clear();
        for (const DataLine &line : block.lines)
          for (const unsigned int node : mesh.nodes_in(scope, line.field(0), line))
          {
            const unsigned int k = freedom(line, line.whole_number(1));
            double &force = loading.forces[key_of(node, k)];
            force = (is_first_in_step("force", 6 * node + k) ? 0 : force) +
                    factor_of(block) * line.number(2);
          }
      }

      /// A pressure acts against the normal if @p sign is 1.
      static AreaLoad
      area_load(const std::string &kind, const DataLine &line, const double size, const double sign)
      {
        const auto unit = [&](const std::size_t first)
        {
          if (line.vector(first).norm() == 0)
            line.fail("The direction of the load is missing.", "Give its three components.");
          return line.vector(first) / line.vector(first).norm();
        };
        if (kind == "P" || kind == "P1" || kind == "P2")
          return {line.source, "Pressure", text_of(sign * size)};
        if (kind == "HP" && line.number(3) != line.number(4))
          return {line.source, "Pressure",
                  fmt::format("{} * max(0, ({} - z) / ({}))", text_of(sign * size),
                              text_of(line.number(3)), text_of(line.number(3) - line.number(4)))};
        if (kind == "GRAV")
          return {line.source, "Acceleration", text_of(size * unit(3))};
        if (kind == "CENTRIF")
          return {line.source, "Acceleration",
                  centrifugal_formula(size, Point3(line.vector(3)), unit(6))};
        if (kind == "TRVEC")
          return {line.source, "Force per area", text_of(size * unit(3))};
        if (kind == "BX" || kind == "BY" || kind == "BZ")
          return {line.source, "Force per area",
                  text_of(size * Point3::unit_vector(kind[1] - 'X'), " * t; ") + " * t"};
        line.fail("A distributed load of the type " + excerpt(kind) + " is not supported.",
                  "Give it as a pressure or as nodal forces.");
      }

      void add(const std::string &kind, const Indices &items, const Distributed &load)
      {
        for (const unsigned int item : items)
        {
          Indices &own = loading.on_items[{kind, item}];
          if (is_first_in_step(kind, item))
            own.clear();
          own.push_back(loads.size());
        }
        loads.push_back(load);
      }

      /// On elements a pressure acts along the normal.
      void load_elements(const DataLine &line, const Scope &scope, const double size)
      {
        Indices items(line.field(0).empty() ? mesh.items.size() : 0);
        std::iota(items.begin(), items.end(), 0);
        if (!line.field(0).empty())
          items = mesh.items_in(scope, line.field(0), line);
        const std::string kind = squeezed(line.field(1));
        if (const auto direction = side_loads.find(kind.substr(0, 5));
            direction != side_loads.end() && kind.size() == 6)
          add(kind, items,
              SideLoad{line.source, 0, static_cast<unsigned int>(kind[5] - '1'),
                       size * direction->second});
        else
          add(kind, items, area_load(kind, line, size, -1));
      }

      /// On a surface a pressure acts into that.
      void load_surface(const DataLine &line, const Scope &scope, const double size)
      {
        const AbaqusMesh::Surface &surface = mesh.surface(scope, line.field(0), line);
        const std::string kind = squeezed(line.field(1));
        if (surface.faces.empty() && surface.sides.empty())
          deck.refuse(line.source, "A distributed load on a surface of nodes");
        std::map<double, Indices> faces;
        for (const auto &[shell, sign] : surface.faces)
          faces[sign].push_back(item_of_shell[shell]);
        for (const auto &[sign, items] : faces)
          add(fmt::format("{} {} ", kind, sign), items, area_load(kind, line, size, sign));

        if (!surface.sides.empty() && kind != "P" && !side_loads.contains(kind))
          return deck.refuse(line.source, "A load on edges of the type " + excerpt(kind));
        if (!surface.sides.empty() && kind == "P")
          follower = line.source;
        for (const auto &[shell, side] : surface.sides)
          add(fmt::format("{} side {} ", kind, side), {item_of_shell[shell]},
              SideLoad{line.source, 0, side, size * side_loads.at(kind == "P" ? "EDNOR" : kind),
                       kind == "P"});
      }

      void read_area_loads(const Block &block, const Scope &scope)
      {
        mesh.allow(block, {"OP", "FOLLOWER", "CONSTANTRESULTANT", "AMPLITUDE"});
        const bool on_surfaces = block.keyword == "DSLOAD";
        if (starts_anew(block))
          std::erase_if(loading.on_items, [&](const auto &load)
                        { return load.first.first.ends_with(' ') == on_surfaces; });
        for (const DataLine &line : block.lines)
          if (const double size = factor_of(block) * line.number(2);
              on_surfaces || mesh.is_only_a_surface(scope, line.field(0)))
            load_surface(line, scope, size);
          else
            load_elements(line, scope, size);
        for (const DataLine &line : block.lines)
          if (const std::string kind = squeezed(line.field(1));
              kind == "CENTRIF" ||
              ((kind == "TRVEC" || kind.starts_with("ED")) && block.word("FOLLOWER") != "NO"))
            follower = line.source;
      }

      void read_temperatures(const Block &block, const Scope &scope)
      {
        mesh.allow(block, {"OP", "TYPE"});
        const bool is_initial = block.keyword != "TEMPERATURE";
        if (is_initial && block.word("TYPE") != "TEMPERATURE")
          return deck.refuse(block.head.source,
                             "*INITIAL CONDITIONS of the type " + excerpt(block.text("TYPE")));
        Loading &target = is_initial ? initial : loading;
        if (target.temperatures.empty() || starts_anew(block))
        {
          initial.temperatures.resize(deck.nodes.size());
          initial.gradients.resize(deck.nodes.size());
          std::tie(target.temperatures, target.gradients) =
            std::pair(initial.temperatures, initial.gradients);
        }
        for (const DataLine &line : block.lines)
          for (const unsigned int node : mesh.nodes_in(scope, line.field(0), line))
            std::tie(target.temperatures[node], target.gradients[node]) =
              std::pair(line.number(1), line.number(2));
        // Abaqus takes them for the values at points through the section, and CalculiX does not.
        if (std::ranges::any_of(block.lines,
                                [](const DataLine &line) { return line.fields.size() > 3; }))
          deck.refuse(block.head.source, block.title + " with more than a value and a gradient");
      }

      void enter_area_loads(Step &done)
      {
        std::map<unsigned int, AreaLoad> on_areas;
        std::map<unsigned int, std::size_t> n_parts;
        for (const auto &[key, indices] : loading.on_items)
          for (const unsigned int index : indices)
          {
            const AbaqusMesh::Item &item = mesh.items[key.second];
            if (const SideLoad *const load = std::get_if<SideLoad>(&loads[index]))
            {
              if (item.shell && load->side < deck.elements[*item.shell].n_corners())
                done.side_loads.emplace_back(*load).element = *item.shell;
              else
                deck.refuse(load->source, "A load on an edge that the element does not have");
            }
            else if (AreaLoad &own =
                       on_areas.try_emplace(index, std::get<AreaLoad>(loads[index])).first->second;
                     item.shell)
              own.elements.push_back(*item.shell);
            else if (!item.type.starts_with("SPRING"))
              ++n_parts[index];
          }
        for (const auto &[index, load] : on_areas)
          if (const std::size_t all = deck.bars.size() + deck.masses.size();
              load.elements.empty() || n_parts[index] != (load.entry == "Acceleration" ? all : 0) ||
              (n_parts[index] > 0 && load.elements.size() < deck.elements.size()))
            deck.refuse(load.source, "A distributed load on beams or masses, other than one "
                                     "acceleration of the whole model");
          else
            done.area_loads.push_back(load);
      }

      void end_step(const Block &block, const Scope & /*scope*/)
      {
        if (!step)
          block.head.fail("No step has begun.", "Put *STEP before it.");
        Step &done = deck.steps.emplace_back(*step);
        done.holds = loading.holds;
        done.held_sets = loading.held_sets;
        if (done.analysis != "modes" || done.prestress)
        {
          for (const auto &[key, value] : loading.forces)
          {
            const Node &node = deck.nodes[key.first];
            const Vector3 force =
              value * deck.frames[node.frame].axes_at(node.position)[key.second % 3];
            for (unsigned int c = 0; c < 3; ++c)
              done.forces[{key.first, key.second / 3 * 3 + c}] += force[c];
          }
          enter_area_loads(done);
          std::ranges::transform(loading.temperatures, initial.temperatures,
                                 std::back_inserter(done.temperatures), std::minus());
          std::ranges::transform(loading.gradients, initial.gradients,
                                 std::back_inserter(done.temperature_gradients), std::minus());
        }
        if (!is_general())
          loading = base;
        else if (is_deflected)
        {
          done.analysis = "nonlinear";
          if (follower)
            deck.refuse(*follower, "With NLGEOM, a load that follows the shell and is no pressure "
                                   "on its face");
        }
        step.reset();
      }

      Deck &deck;
      AbaqusMesh &mesh;
      std::optional<Step> step;
      bool is_perturbation = false;
      /// NLGEOM holds from its step on.
      bool is_deflected = false;
      /// A load that would turn or grow with a large deflection, as only our pressure does.
      std::optional<Source> follower;
      /// The second is that before the step.
      Loading loading, base, initial;
      std::vector<Distributed> loads;
      Indices item_of_shell;
      std::map<std::string, std::map<double, double>> amplitudes;
      /// The time that the step takes.
      double period = 1;
      std::set<std::pair<std::string, unsigned int>> has_replaced;
    };
  } // namespace

  void read_abaqus_steps(Deck &deck, AbaqusMesh &mesh)
  {
    StepReader(deck, mesh).read();
  }
} // namespace mixshell::deck
