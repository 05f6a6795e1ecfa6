#include "core/scene/figures/rulers.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/math/transform.hpp"

namespace tessera {
namespace {

Color axis_color(const Sketch& sketch, int axis) {
  constexpr Vec4 kOnLight[] = {{0.78, 0.13, 0.13, 1}, {0.08, 0.5, 0.16, 1}, {0.1, 0.33, 0.82, 1}};
  constexpr Vec4 kOnDark[] = {{1, 0.5, 0.46, 1}, {0.5, 0.88, 0.5, 1}, {0.52, 0.72, 1, 1}};
  return color_from_srgb((sketch.ink().g < 0.5 ? kOnLight : kOnDark)[axis]);
}

/// An edge of the box on the screen, and the way in which its dimension line stands off.
struct MeasuredEdge {
  Vec2 from{0}, to{0}, outwards{0};
};

/// Of the edges along the axis that lie on the outline, the lower one, or for upright ones the right one.
std::optional<MeasuredEdge> edge_to_measure(const std::array<Vec2, 8>& corners, int axis, double least) {
  std::optional<MeasuredEdge> best;
  double best_score = 0;
  for (int i = 0; i < 8; ++i) {
    const Vec2 from = corners[i], to = corners[i | 1 << axis];
    if (glm::distance(from, to) < least) continue;
    const Vec2 along = glm::normalize(to - from);
    for (const Vec2 outwards : {Vec2(-along.y, along.x), Vec2(along.y, -along.x)}) {
      double beyond = 0;
      for (const Vec2 corner : corners) beyond = std::max(beyond, glm::dot(corner - from, outwards));
      const double score = outwards.y + 0.3 * outwards.x - beyond;
      if (best && score <= best_score) continue;
      best = {from, to, outwards};
      best_score = score;
    }
  }
  return best;
}

}  // namespace

void draw_axes(Sketch& sketch, const Mat3& axes, Vec2 centre, double size) {
  std::array order{0, 1, 2};
  std::ranges::stable_sort(order, {}, [&](int axis) { return unit_or_zero(axes[axis]).z; });
  for (const int axis : order) {
    const Vec2 way = Vec2(unit_or_zero(axes[axis])) * Vec2(1, -1);
    if (glm::length(way) < 0.1) continue;
    const Vec2 tip = centre + 2.3 * size * way;
    sketch.arrow(centre, tip, size / 8, 0.6 * size, axis_color(sketch, axis));
    sketch.text(std::string(1, "XYZ"[axis]), tip + 0.6 * size * glm::normalize(way), size, Align::kCenter,
                axis_color(sketch, axis));
  }
}

void draw_dimensions(Sketch& sketch, const Projector& projector, const Box& box, const Mat4& to_world,
                     std::optional<Unit> unit, double size) {
  if (box.empty()) return;
  std::array<Vec2, 8> corners{};
  for (int i = 0; i < 8; ++i) {
    const std::optional<Vec2> pixel = projector.pixel_of(transform_point(to_world, box.corner(i)));
    if (!pixel) return;
    corners[i] = *pixel;
  }
  const double width = std::max(size / 14, 1.0), gap = 1.1 * size;
  for (int axis = 0; axis < 3; ++axis) {
    const bool is_end_on = std::abs(glm::dot(unit_or_zero(to_world[axis]), projector.camera.axes[2])) > 0.98;
    const std::optional<MeasuredEdge> edge = edge_to_measure(corners, axis, 1e-3);
    if (is_end_on || !edge) continue;
    const Color color = axis_color(sketch, axis);
    const Vec2 from = edge->from + gap * edge->outwards, to = edge->to + gap * edge->outwards,
               middle = (from + to) / 2.0;
    for (const Vec2 end : {from, to}) {
      sketch.line(end - 0.8 * gap * edge->outwards, end + 0.3 * gap * edge->outwards, width, color);
      sketch.arrow(middle, end, width, 0.55 * size, color);
    }
    const std::string text = legible_number(box.size()[axis], 5) + unit_suffix(unit);
    const double clear = glm::dot(glm::abs(edge->outwards), sketch.extent_of(text, size) / 2.0) + 0.45 * size;
    // With no room beyond the line, it goes on the other side.
    const Vec2 half = sketch.extent_of(text, size) / 2.0, beyond = middle + clear * edge->outwards;
    const bool fits =
        glm::distance(glm::max(half, glm::min(beyond, projector.size - half)), beyond) < 0.4 * size;
    sketch.label(text, fits ? beyond : middle - clear * edge->outwards, size, color);
  }
}

}  // namespace tessera
