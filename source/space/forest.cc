#include <space/forest.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/tria_description.h>

#include <algorithm>
#include <bit>

namespace mixshell
{
  namespace
  {
    /// Every rank stores the coarse cells, so the spans are reached by refinement where they can
    /// be.
    unsigned int n_refinements(const Mesh &mesh)
    {
      unsigned int all_counts = 0;
      for (unsigned int band = 0; band < mesh.topology.bands.size(); ++band)
        all_counts |= mesh.layout.n_spans(band);
      return std::countr_zero(all_counts);
    }

    dealii::Point<3> vertex(const Mesh &mesh, const unsigned int patch, const IndexPair &knot)
    {
      return mesh.topology.patches[patch].nurbs.position(
        {mesh.splines(patch, 0).full.breakpoint(knot[0]),
         mesh.splines(patch, 1).full.breakpoint(knot[1])});
    }
  } // namespace

  Forest::Forest(const Mesh &mesh)
    : cells(std::make_shared<dealii::parallel::distributed::Triangulation<2, 3>>(mesh.communicator))
  {
    const unsigned int levels = n_refinements(mesh);
    std::vector<dealii::Point<3>> vertices;
    std::vector<dealii::CellData<2>> coarse_cells;
    std::vector<Cell> coarse_spans;
    for (unsigned int patch = 0; patch < mesh.topology.patches.size(); ++patch)
    {
      const IndexPair n = {mesh.n_spans(patch, 0) >> levels, mesh.n_spans(patch, 1) >> levels};
      for (unsigned int j = 0; j <= n[1]; ++j)
        for (unsigned int i = 0; i <= n[0]; ++i)
        {
          const unsigned int first = vertices.size();
          vertices.push_back(vertex(mesh, patch, {i << levels, j << levels}));
          if (i == n[0] || j == n[1])
            continue;
          dealii::CellData<2> &cell = coarse_cells.emplace_back();
          cell.vertices = {first, first + 1, first + n[0] + 1, first + n[0] + 2};
          cell.material_id = mesh.topology.patches[patch].face;
          coarse_spans.push_back({patch, {i, j}});
        }
    }
    cells->create_triangulation(vertices, coarse_cells, {});
    cells->refine_global(levels);

    spans.resize(cells->n_active_cells());
    for (const auto &cell : cells->active_cell_iterators())
      if (!cell->is_artificial())
      {
        auto root = dealii::Triangulation<2, 3>::cell_iterator(cell);
        while (root->level() > 0)
          root = root->parent();
        Cell &span = spans[cell->active_cell_index()] = coarse_spans[root->index()];
        const dealii::CellId id = cell->id();
        for (const unsigned int child : id.get_child_indices())
          span.span = {2 * span.span[0] + child % 2, 2 * span.span[1] + child / 2};
        for (unsigned int v = 0; v < 4; ++v)
          cell->vertex(v) = vertex(mesh, span.patch, {span.span[0] + v % 2, span.span[1] + v / 2});
      }
  }

  std::vector<Cell> Forest::owned_cells() const
  {
    std::vector<Cell> owned;
    for (const auto &cell : cells->active_cell_iterators())
      if (cell->is_locally_owned())
        owned.push_back(spans[cell->active_cell_index()]);
    std::sort(owned.begin(), owned.end());
    return owned;
  }
} // namespace mixshell
