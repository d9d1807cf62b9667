#include <geometry/make_surface.h>

namespace mixshell
{
  namespace
  {
    PatchSet unlabelled(const std::vector<NurbsPatch> &patches)
    {
      PatchSet set;
      set.patches.assign(patches.begin(), patches.end());
      return set;
    }
  } // namespace

  // NOLINTNEXTLINE(performance-unnecessary-value-param)
  Surface::Surface(PatchSet patches, const double tolerance)
    : Surface(make_surface(patches, {.tolerance = tolerance}))
  {
  }

  Surface::Surface(const std::vector<NurbsPatch> &patches, const double tolerance)
    : Surface(unlabelled(patches), tolerance)
  {
  }

  double Surface::area() const
  {
    return joined->area;
  }

  double Surface::size() const
  {
    return joined->size;
  }

  const std::vector<std::string> &Surface::notices() const
  {
    return joined->notices;
  }

  std::optional<double> Surface::deviation() const
  {
    return joined->deviation;
  }
} // namespace mixshell
