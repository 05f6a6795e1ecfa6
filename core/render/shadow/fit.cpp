#include "core/render/shadow/fit.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/math/transform.hpp"
#include "core/render/style.hpp"

namespace tessera {
namespace {

/// In texels: how far the filter spreads a shadow beyond its caster.
constexpr double kFilterMargin = 4;

/// A caster's bounds in world space: the centre, plus or minus each column of `arms`.
struct Bounds {
  const Instance* instance;
  Vec3 centre;
  Mat3 arms;
  /// Unlike the size of an upright box, it stays the same as the caster turns.
  double radius;

  double reach_along(Vec3 direction) const { return glm::dot(glm::abs(direction * arms), Vec3(1)); }
  Box box_in(const Mat3& axes, Vec3 origin) const {
    const Vec3 reach(reach_along(axes[0]), reach_along(axes[1]), reach_along(axes[2]));
    return {(centre - origin) * axes - reach, (centre - origin) * axes + reach};
  }
};

Bounds bounds_of(const Instance& instance, const Material& material) {
  const Mat3 linear(instance.to_world);
  const Vec3 lengths(glm::length(linear[0]), glm::length(linear[1]), glm::length(linear[2]));
  Vec3 half = instance.mesh->bounds.size() / 2.0;
  if (material.draw == DrawStyle::kBalls) {
    half += ball_radius(*instance.mesh, material) * std::max({lengths.x, lengths.y, lengths.z}) /
            glm::max(lengths, 1e-100);
  }
  return {&instance, transform_point(instance.to_world, instance.mesh->bounds.centre()),
          Mat3(linear[0] * half.x, linear[1] * half.y, linear[2] * half.z), glm::length(lengths * half)};
}

/// A floor or a wall, with everything else on the light's side of it, has nothing to shade.
bool is_outer_wall(const Bounds& caster, std::span<const Bounds> all, const Light& light) {
  const Vec3 size = caster.instance->mesh->bounds.size();
  const int flat = size.x == 0 ? 0 : size.y == 0 ? 1 : 2;
  if (caster.arms[flat] != Vec3(0)) return false;
  Vec3 normal = unit_or_zero(glm::cross(caster.arms[(flat + 1) % 3], caster.arms[(flat + 2) % 3]));
  if (glm::dot(normal, reach_of(light) == LightReach::kFromAPoint ? light.position - caster.centre
                                                                  : -light.direction) < 0)
    normal = -normal;
  return std::all_of(all.begin(), all.end(), [&](const Bounds& other) {
    return glm::dot(other.centre - caster.centre, normal) - other.reach_along(normal) >= -1e-3 * other.radius;
  });
}

/// How many of the casters, smallest first, deserve a map of their own: a few things on a wide table, say.
std::size_t detail_count(std::span<const Bounds> casters) {
  constexpr double kLeastGain = 2;
  Box detail;
  for (std::size_t count = 1; count < casters.size(); ++count) {
    detail.add(casters[count - 1].box_in(Mat3(1), Vec3(0)));
    const bool is_last_gap = casters[count].radius * 2 * kLeastGain >= casters.back().radius;
    if (is_last_gap && casters[count].radius * 2 >= kLeastGain * glm::length(detail.size())) return count;
  }
  return 0;
}

/// Axes whose third is `back`.
Mat3 axes_around(Vec3 back) {
  const Vec3 right =
      glm::normalize(glm::cross(std::abs(back.y) < 0.99 ? Vec3(0, 1, 0) : Vec3(0, 0, -1), back));
  return {right, glm::cross(back, right), back};
}

/// What a light must see in one direction: a rectangle across its rays, or for a point light at depth 1.
struct Extent {
  Mat3 axes;
  Box box;
};

Extent extent_along(Vec3 direction, std::span<const Bounds> casters, Vec3 origin) {
  Extent extent{axes_around(-direction)};
  for (const Bounds& caster : casters) extent.box.add(caster.box_in(extent.axes, origin));
  return extent;
}

/// The casters as one face of a cube around `origin` shows them.
Extent extent_on_face(Vec3 direction, std::span<const Bounds> casters, Vec3 origin) {
  Extent extent{axes_around(-direction)};
  for (const Bounds& caster : casters) {
    const Box box = caster.box_in(extent.axes, origin);
    const double far = -box.low.z;
    if (!(far > 0)) continue;
    const double near = std::max(-box.high.z, far * 1e-9);
    const Vec2 low = glm::max(glm::min(Vec2(box.low) / near, Vec2(box.low) / far), -1.0);
    const Vec2 high = glm::min(glm::max(Vec2(box.high) / near, Vec2(box.high) / far), 1.0);
    if (low.x <= high.x && low.y <= high.y) extent.box.add(Box{Vec3(low, 0), Vec3(high, 0)});
  }
  return extent;
}

/// Rounds up to one of four steps per doubling, so that a caster's movement seldom changes the texels.
double in_steps(double value) {
  int exponent = 0;
  const double mantissa = std::frexp(value, &exponent);
  return std::ldexp(std::ceil(mantissa * 8) / 8, exponent);
}

struct Fitter {
  const Light& light;
  /// Texels lie on a grid through this caster and in proportion to it. It is the largest, so the likeliest to
  /// hold still, and moving or scaling the whole scene changes nothing.
  Bounds anchor;
  std::span<const Instance> instances;
  int side;

  bool is_point() const { return reach_of(light) == LightReach::kFromAPoint; }
  Vec3 origin() const { return is_point() ? light.position : anchor.centre; }

  std::vector<Extent> extents_of(std::span<const Bounds> casters) const {
    if (!is_point()) return {extent_along(light.direction, casters, origin())};
    std::vector<Extent> extents;
    for (int face = 0; face < 6; ++face) {
      const Extent extent = extent_on_face(Mat3(face % 2 == 0 ? 1 : -1)[face / 2], casters, origin());
      if (!extent.box.empty()) extents.push_back(extent);
    }
    return extents;
  }

  std::optional<ShadowWindow> window_for(const Extent& extent, double texel) const {
    const Vec2 low = glm::floor(Vec2(extent.box.low) / texel) - kFilterMargin;
    const Vec2 high = glm::ceil(Vec2(extent.box.high) / texel) + kFilterMargin;
    const Vec2 size = high - low + 2 * ShadowWindow::kRim;
    if (!(size.x >= 1 && size.y >= 1 && size.x + size.y < 16.0 * side)) return {};

    View view{.eye = origin(),
              .axes = extent.axes,
              .picture = {0, 0, static_cast<int>(size.x), static_cast<int>(size.y)}};
    view.unit = unit_for(instances, view.eye);
    const double scale = 1 / (is_point() ? texel : texel * view.unit);
    view.lens = {!is_point(),
                 Vec2(-low.x, high.y) + ShadowWindow::kRim,
                 {scale, -scale},
                 is_point() ? 1e-7 : -1e9,
                 1e9};
    return ShadowWindow{view, Vec2(ShadowWindow::kRim), size - ShadowWindow::kRim};
  }

  void add_windows(std::span<const Bounds> casters, std::vector<ShadowWindow>& windows) const {
    const std::vector<Extent> extents = extents_of(casters);
    double area = 0;
    double longest = 0;
    for (const Extent& extent : extents) {
      area += extent.box.size().x * extent.box.size().y;
      longest = std::max({longest, extent.box.size().x, extent.box.size().y});
    }
    const double ideal =
        std::max(std::sqrt(area / std::min(static_cast<double>(extents.size()), 3.0)), longest / 2) / side;
    const double measure = is_point() ? 1 : anchor.radius;
    for (const Extent& extent : extents) {
      if (const auto window = window_for(extent, in_steps(ideal / measure) * measure))
        windows.push_back(*window);
    }
  }
};

}  // namespace

ShadowPlan plan_shadow(const Light& light, std::span<const Instance> casters,
                       std::span<const Material> materials, int side) {
  std::vector<Bounds> all;
  for (const Instance& caster : casters) {
    const Bounds bounds = bounds_of(caster, materials[caster.material]);
    if (bounds.radius > 0 && std::isfinite(bounds.radius)) all.push_back(bounds);
  }
  if (all.empty()) return {};
  std::stable_sort(all.begin(), all.end(),
                   [](const Bounds& a, const Bounds& b) { return a.radius < b.radius; });

  constexpr std::size_t kMostOuterWalls = 8;
  ShadowPlan plan;
  std::vector<Bounds> kept;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (i + kMostOuterWalls >= all.size() && is_outer_wall(all[i], all, light)) continue;
    kept.push_back(all[i]);
    plan.casters.push_back(*all[i].instance);
  }
  if (kept.empty()) return {};

  const Fitter fitter{light, all.back(), plan.casters, side};
  if (const std::size_t count = detail_count(kept); count > 0)
    fitter.add_windows(std::span(kept).first(count), plan.windows);
  fitter.add_windows(kept, plan.windows);
  return plan;
}

}  // namespace tessera
