#pragma once

#include <mixshell/geometry/plugins.h>
#include <mixshell/geometry/surface.h>

#include <filesystem>
#include <functional>
#include <vector>

namespace dealii
{
  template <int dim, int spacedim>
  class Triangulation;
}

namespace mixshell
{
  /// Patch counts or cell counts in the two parameter directions.
  using Subdivisions = std::array<unsigned int, 2>;

  /// The rectangle [0, length] × [0, width] in the plane z = 0, with the normal +z.
  PatchSet rectangle(double length, double width, const Subdivisions &patches = {{1, 1}});

  /**
   * The points (radius sin θ, y, radius cos θ) with θ between two angles in degrees and y in
   * [0, length]. The first direction is θ and the normal points outwards.
   */
  PatchSet cylinder_sector(double radius,
                           double length,
                           const std::array<double, 2> &angles,
                           const Subdivisions &patches = {{1, 1}});

  /**
   * A part of the sphere about the origin, between two longitudes (from the x axis towards y) and
   * two latitudes in degrees. The first direction is the longitude and the normal points outwards.
   */
  PatchSet sphere_sector(double radius,
                         const std::array<double, 2> &longitudes,
                         const std::array<double, 2> &latitudes,
                         const Subdivisions &patches = {{1, 1}});

  /// One patch with this many spans that interpolates a smooth map of [0,1]².
  PatchSet interpolate_surface(const std::function<dealii::Point<3>(const dealii::Point<2> &)> &map,
                               const Subdivisions &spans,
                               unsigned int degree = 3);

  /// One patch for each coarse cell, interpolating its manifold. Boundary and material ids are
  /// kept.
  PatchSet patches_from_triangulation(const dealii::Triangulation<2, 3> &triangulation,
                                      unsigned int degree = 3);

  /// Reads files of any registered format, with the reader's default parameters.
  Surface read_surface(const std::vector<std::filesystem::path> &files,
                       const GeometryRequest &request = {});
} // namespace mixshell
