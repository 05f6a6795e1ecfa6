#include "core/mapping/forward_bilinear.hpp"

#include <algorithm>
#include <cmath>

namespace tessera {
namespace {

/// In pixels. Smaller patches waste fewer points outside a tile, and cost more to set up.
constexpr double kPatchSide = 32;

double reach_of(Vec2 step) { return std::max(std::abs(step.x), std::abs(step.y)); }

/// How many pixels the longer side along s, and that along t, run through.
Vec2 side_lengths(const Quad2& q) {
  return {std::max(reach_of(q[1] - q[0]), reach_of(q[2] - q[3])),
          std::max(reach_of(q[3] - q[0]), reach_of(q[2] - q[1]))};
}

/// Rounding must not add a cell to a side that is a whole number of pixels long.
Vec2 whole_cells(Vec2 cells) { return glm::max(glm::ceil(cells - 1e-3), 1.0); }

/// A pixel centre in a cell is within half the cell's width and height of the cell's point. So that point
/// lands in the pixel if no cell is more than one pixel wide or high.
Vec2 cells_without_holes(const Quad2& q) {
  const Vec2 lengths = glm::max(side_lengths(q), 1e-9);
  double cell_size = 0;
  for (const Vec2 along_s : {q[1] - q[0], q[2] - q[3]}) {
    for (const Vec2 along_t : {q[3] - q[0], q[2] - q[1]}) {
      cell_size =
          std::max(cell_size, reach_of(glm::abs(along_s) / lengths.x + glm::abs(along_t) / lengths.y));
    }
  }
  return whole_cells(lengths * cell_size);
}

struct PatchFinder {
  Bilinear<Vec2> quad;
  /// Patches are cut only along the lines of this grid.
  Grid cuts;
  bool cuts_are_texels;
  Rect area;
  std::vector<GridPatch>& patches;

  Vec2 st_at(Vec2 cut) const { return cuts.start + cuts.size * cut / cuts.cells; }

  void visit(Vec2 from, Vec2 to) const {
    Quad2 corners;
    for (int k = 0; k < 4; ++k) corners[k] = quad.at(st_at(from + (to - from) * kUnitSquare[k]));
    const Vec2 low = glm::min(glm::min(corners[0], corners[1]), glm::min(corners[2], corners[3]));
    const Vec2 high = glm::max(glm::max(corners[0], corners[1]), glm::max(corners[2], corners[3]));
    if (high.x < area.left || low.x > area.right || high.y < area.top || low.y > area.bottom) return;

    const Vec2 lengths = side_lengths(corners) * Vec2(glm::greaterThan(to - from, Vec2(1)));
    if (const int axis = lengths.x >= lengths.y ? 0 : 1; lengths[axis] > kPatchSide) {
      Vec2 first_to = to;
      Vec2 second_from = from;
      first_to[axis] = second_from[axis] = std::floor((from[axis] + to[axis]) / 2);
      visit(from, first_to);
      visit(second_from, to);
      return;
    }
    const Vec2 cells = cuts_are_texels ? to - from : cells_without_holes(corners);
    const Vec2 origin = glm::floor(corners[0]);
    for (Vec2& corner : corners) corner -= origin;
    patches.push_back({Bilinear<Float2>(corners), origin, st_at(from), st_at(to) - st_at(from), cells});
  }
};

}  // namespace

bool suits_a_grid(const Quad2& pixels) {
  const Vec2 lengths = side_lengths(pixels);
  const double area = std::abs(cross(pixels[2] - pixels[0], pixels[3] - pixels[1])) / 2;
  return lengths.x * lengths.y <= 256 * (area + 256);
}

Grid texel_centres(const Quad2& texels) {
  Grid grid;
  for (int axis = 0; axis < 2; ++axis) {
    const Vec2 side = texels[axis == 0 ? 1 : 3] - texels[0];
    const int along = std::abs(side.x) >= std::abs(side.y) ? 0 : 1;
    const double length = glm::length(side);
    const double from = side[along] < 0 ? -texels[0][along] : texels[0][along];
    // The bias gives a centre on the border between two faces to just one of them, however their uvs are
    // rounded.
    const double first = std::ceil(from - 0.501);
    grid.cells[axis] = std::ceil(from + length - 0.501) - first;
    grid.start[axis] = (first - from) / length;
    grid.size[axis] = grid.cells[axis] / length;
  }
  return grid;
}

void find_patches(const Quad2& pixels, const std::optional<Grid>& texels, const Rect& area,
                  std::vector<GridPatch>& patches) {
  const Vec2 lengths = whole_cells(side_lengths(pixels));
  Grid cuts = texels.value_or(Grid{.cells = lengths});
  if (!(cuts.cells.x >= 1 && cuts.cells.y >= 1)) return;
  // Beyond 16 texels across a pixel, more points would only overdraw each other.
  cuts.cells = glm::min(cuts.cells, 16.0 * lengths);
  PatchFinder{Bilinear<Vec2>(pixels), cuts, texels.has_value(), area, patches}.visit(Vec2(0), cuts.cells);
}

Landings::Point Landings::from_neighbours(const Point* at) const {
  const int row = area.width();
  for (const int step : {1, row, -1, -row, row + 1, row - 1, 1 - row, -1 - row}) {
    if (at[step] != kNone) return at[step];
  }
  return kNone;
}

}  // namespace tessera
