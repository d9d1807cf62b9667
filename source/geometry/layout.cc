#include <geometry/layout.h>

namespace mixshell
{
  std::optional<PatchSet> conforming_layout(const PatchSet &, const GeometryRequest &)
  {
    return std::nullopt;
  }
} // namespace mixshell
