#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/mapping/bilinear.hpp"
#include "core/raster/rect.hpp"

namespace tessera {

/// A part of a quad with a regular grid of its own. The points lie at the centres of the grid's cells.
struct GridPatch {
  /// From the patch's own unit square to pixels, counted from `pixel_origin`.
  Bilinear<Float2> pixels;
  glm::ivec2 pixel_origin;
  /// The (s, t) of the patch's first corner, and its size.
  Float2 start;
  Float2 size;
  glm::ivec2 cells;
};

/// Equal cells over a rectangle of (s, t).
struct Grid {
  Vec2 start{0};
  Vec2 size{1};
  Vec2 cells{1};
};

/// The grid whose points are the texel centres on a face. `texels` are its corners' places in the texture.
/// Where its sides do not run along the texture's rows and columns, the points are only as far apart as
/// those.
Grid texel_centres(const Quad2& texels);

/// Whether a grid without holes has a bounded number of points per pixel. On a long, sheared sliver it has
/// not.
bool suits_a_grid(const Quad2& pixels);

/// Cuts the quad into patches and appends those that can reach `area`, so that the cost follows the pixels
/// covered and not the quad's size. With `texels`, there is one point per texel. Otherwise each patch's grid
/// is just fine enough to leave no hole, and is one point per pixel on an upright rectangle of whole pixels.
void find_patches(const Quad2& pixels, const std::optional<Grid>& texels, const Rect& area,
                  std::vector<GridPatch>& patches);

/// For each pixel of an area, the point that landed nearest its centre.
struct Landings {
  /// The squared distance from the centre (16 bits), then s and t (24 bits each). So the least is the winner.
  using Point = std::uint64_t;
  static constexpr Point kNone = ~Point{0};
  static constexpr float kWhole = 0xffffff;
  static std::int32_t s_of(Point point) { return static_cast<std::int32_t>(point >> 24 & 0xffffff); }
  static std::int32_t t_of(Point point) { return static_cast<std::int32_t>(point & 0xffffff); }

  void clear(const Rect& new_area) {
    area = new_area;
    points.assign(area.width() * area.height() + kSpare, kNone);
  }

  /// If `borrow`, a pixel that nothing landed on takes the point of a neighbour, as one on the quad's very
  /// rim may have to. `slot` counts along the rows, and its pixel must be inside the area by one.
  Point winner(int slot, bool borrow) const {
    return points[slot] == kNone && borrow ? from_neighbours(&points[slot]) : points[slot];
  }

  /// Points that miss the area land in spare slots after it.
  static constexpr int kSpare = 16;
  Rect area;
  std::vector<Point> points;

 private:
  Point from_neighbours(const Point* at) const;
};

}  // namespace tessera
