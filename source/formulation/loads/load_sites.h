#pragma once

#include <formulation/shapes.h>
#include <model/footprint.h>

#include <functional>
#include <optional>

namespace mixshell
{
  /// A quadrature point of a load, a spring or a mass.
  struct LoadSite
  {
    SurfacePoint at;
    /// The area or the length that it stands for.
    double measure = 0;
    /// Of an edge or a line.
    Vector3 tangent;
    /// The side of the patch, on an edge.
    std::optional<unsigned int> side;
    /// Makes the shape functions ready, and returns the number of the point among theirs.
    std::function<unsigned int()> prepare;
  };

  using SiteVisitor = std::function<void(const LoadSite &)>;

  /// Whether the footprint may have a site in the cell.
  bool reaches(const Footprint &footprint, const Mesh &mesh, const Cell &cell);

  /// Finds the points of one cell at which a load acts. No interval or part of it has a jump
  /// inside.
  class LoadSites
  {
  public:
    LoadSites(Shapes &shapes, const Footprint &load, const Cell &cell, unsigned int n_points);

    void visit_area(const SiteVisitor &visit);

    /// On Edges, or on a Line.
    void visit_lines(const SiteVisitor &visit);

    /// For a footprint that is one of an area, lines and a point.
    void visit_all(const SiteVisitor &visit);

  private:
    void visit_segment(const Segment &segment,
                       std::optional<unsigned int> side,
                       const std::function<bool(const SurfacePoint &)> &is_wanted,
                       const SiteVisitor &visit);
    void visit_chords(std::size_t equation, const SiteVisitor &visit);

    Shapes &shapes;
    const Footprint &load;
    const Cell &cell;
    const Topology &topology;
    unsigned int n_points;
    PatchWindow window;
    PointFinder find;
    /// The footprint's curves, and then those of its flanks that the cell is too large for.
    Curves with_flanks;
    std::optional<LevelSets> curves;
  };
} // namespace mixshell
