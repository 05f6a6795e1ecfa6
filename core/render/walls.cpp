#include "core/render/walls.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "core/math/transform.hpp"

namespace tessera {
namespace {

std::vector<TreeInstance> placed_walls(std::span<const Walls::Wall> walls) {
  std::vector<TreeInstance> placed(walls.size());
  std::ranges::transform(walls, placed.begin(), &Walls::Wall::placed);
  return placed;
}

}  // namespace

Walls::Walls(std::vector<Wall> walls, const View& view, const TraceKernels& kernels)
    : walls_(std::move(walls)), view_(view), kernels_(kernels), tree_(placed_walls(walls_), view.axes) {}

double Walls::pixel_at(Vec3 point) const {
  return (view_.lens.orthographic ? 1 : -point.z) / std::abs(view_.lens.scale.y);
}

Walls::Cover Walls::cover_of(Vec3 point, Vec2 aside) const {
  // All of the scene lies within this depth of the eye.
  constexpr double kReach = 2;
  const Lens& lens = view_.lens;
  const Vec3 target = point + Vec3(aside * pixel_at(point), 0);
  const Vec3 direction = lens.orthographic ? Vec3(0, 0, -1) : glm::normalize(target);
  const Vec3 origin = lens.orthographic ? Vec3(Vec2(target), -std::max(lens.near, -kReach))
                                        : target * (lens.near / -target.z);
  const Ray ray{.origin = origin, .direction = direction};
  Hit hit;
  kernels_.find_hits(tree_, {&ray, 1}, {&hit, 1});
  if (hit.instance == kNoInstance) return {};
  const Wall& wall = walls_[hit.instance];
  const Mesh& mesh = *wall.instance->mesh;
  const auto corner = [&](int k) {
    return transform_point(wall.placed.to_view, mesh.vertices[mesh.triangles[hit.triangle][k]].position);
  };
  const Vec3 normal = unit_or_zero(glm::cross(corner(1) - corner(0), corner(2) - corner(0)));
  const double facing = glm::dot(normal, direction);
  const bool shows_back = (facing > 0) == (glm::determinant(Mat3(wall.placed.to_view)) > 0);
  if (wall.cull == (shows_back ? Cull::kBack : Cull::kFront)) return {};
  const double depth = glm::dot(point - corner(0), facing > 0 ? normal : -normal) / pixel_at(point);
  // Rounding may put a point on its own face, or beside it, this far behind.
  return depth > std::max(0.02, 1e-6 / pixel_at(point)) ? Cover{depth, wall.instance} : Cover{};
}

std::vector<Float2> Walls::buried_spans(Vec3 a, Vec3 b, Vec3 apex, bool is_concave, const Instance& own,
                                        const Draw& draw) const {
  constexpr double kPixelsPerProbe = 2, kMostProbes = 1024;
  if (std::min(-a.z, -b.z) <= view_.lens.near) return {};
  // A stroke shows through no wall that is thicker than this, in pixels.
  const double thin = (1 + draw.size) / 2 + 1.5 * draw.reach;
  const double length = glm::distance(a, b) / std::min(pixel_at(a), pixel_at(b));
  const int steps = static_cast<int>(std::clamp(std::ceil(length / kPixelsPerProbe), 1.0, kMostProbes));
  const auto share = [&](int probe) { return static_cast<double>(probe) / steps; };
  const auto is_covered_all_round = [&](Vec3 point) {
    return std::ranges::all_of(std::array<Vec2, 4>{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}},
                               [&](Vec2 way) { return cover_of(point, way * double{draw.reach}).depth > 0; });
  };
  // Where one part is sunk into another, its edge stands for the line in which they meet.
  const Vec3 along = unit_or_zero(b - a);
  const Vec3 inwards = apex - a - along * glm::dot(apex - a, along);
  const auto cover_at = [&](Vec3 point) {
    const Cover cover = cover_of(point);
    if (cover.depth == 0 || cover.depth >= thin) return cover;
    const double step = std::min(0.99 * glm::length(inwards), thin * pixel_at(point));
    return cover_of(point + unit_or_zero(inwards) * step).depth > 0 ? cover : Cover{};
  };
  std::vector<Float2> spans;
  for (int first = 0, next = 0; first <= steps; first = ++next) {
    int shallow = 0;
    bool is_behind_another = true;
    for (; next <= steps; ++next) {
      const Cover cover = cover_at(glm::mix(a, b, share(next)));
      if (cover.depth == 0) break;
      shallow += cover.depth < thin ? 1 : 0;
      is_behind_another &= cover.instance != &own;
    }
    if (shallow == 0) continue;
    // A solid's own edge that dives in at a corner, or passes round its silhouette, merges there with the
    // lines that show.
    const bool runs_along = share(shallow - 1) * length > 4 * thin;
    const bool is_whole = first == 0 && next > steps;
    if (runs_along || (is_whole && (is_concave || is_behind_another ||
                                    (is_covered_all_round(a) && is_covered_all_round(b)))))
      spans.emplace_back(share(std::max(first - 1, 0)), share(std::min(next, steps)));
  }
  return spans;
}

std::optional<LineSpans> Walls::without_buried(const Instance& instance, std::span<const Triangle> lines,
                                               const std::vector<bool>& is_concave, const Draw& draw) const {
  const Mat4 to_view = view_.from_mesh(instance);
  std::vector<std::vector<Float2>> buried(lines.size());
  tbb::parallel_for(std::size_t{0}, lines.size(), [&](std::size_t i) {
    const auto end = [&](int k) {
      return transform_point(to_view, instance.mesh->vertices[lines[i][k]].position);
    };
    buried[i] = buried_spans(end(0), end(1), end(2), is_concave[i], instance, draw);
  });
  if (std::ranges::all_of(buried, &std::vector<Float2>::empty)) return {};
  LineSpans left;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    float from = 0;
    buried[i].emplace_back(1, 1);
    for (const Float2 span : buried[i]) {
      if (span.x > from) {
        left.lines.push_back(lines[i]);
        left.spans.emplace_back(from, span.x);
      }
      from = span.y;
    }
  }
  return left;
}

}  // namespace tessera
