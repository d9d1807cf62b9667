#pragma once

#include <space/mesh.h>

#include <memory>
#include <vector>

namespace dealii
{
  template <int dim, int spacedim>
  class Triangulation;
}

namespace mixshell
{
  /**
   * The p4est triangulation whose active cells are a mesh's knot spans. Each patch has vertices of
   * its own, because deal.II cannot hold collapsed sides or three cells at a line.
   */
  class Forest
  {
  public:
    explicit Forest(const Mesh &mesh);

    const dealii::Triangulation<2, 3> &triangulation() const { return *cells; }

    /// The knot span of a locally owned or ghost cell.
    const Cell &cell(const unsigned int active_cell_index) const
    {
      return spans[active_cell_index];
    }

    /// Sorted.
    std::vector<Cell> owned_cells() const;

  private:
    std::shared_ptr<dealii::Triangulation<2, 3>> cells;
    std::vector<Cell> spans;
  };
} // namespace mixshell
