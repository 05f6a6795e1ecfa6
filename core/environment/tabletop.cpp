#include <tbb/parallel_for.h>

#include <algorithm>

#include "core/environment/radiance_map.hpp"
#include "core/environment/studios.hpp"
#include "core/math/elementary.hpp"
#include "core/math/transform.hpp"

namespace tessera {
namespace {

/// The studio stands level for a camera that looks down by so many degrees.
constexpr double kUsualPitch = 15;

/// A softbox, or a black flag. Angles are degrees: to the right of the camera as the product sees it, and up.
struct Softbox {
  double azimuth, elevation, width, height;
  double radiance;
  /// The width of its edge, as a tangent.
  double feather;
  /// The stops by which it brightens from its middle to its right edge, and to its top.
  Vec2 gradient{0};
};

/// Later ones hang before earlier ones. All are white, and a face that is turned to the camera gets a light
/// of about 1.1, which the tone map brings to its true colour. Upright faces mirror what lies 10 to 30
/// degrees below the horizon, so the softboxes and flags stand on the floor.
constexpr Softbox kSoftboxes[] = {
#include <tbb/task_arena.h>
    {6, 32, 64, 70, 0.52, 0.2, {0, 0.1}},      // A diffuser over the camera.
    {0, 15, 34, 34, 0.56, 0.16, {-1.7, 0.9}},  // A sweep for faces that are turned to it.
    {-104, -6, 32, 84, 0.03, 0.1},             // Flags draw the outline of glass, and darken metal's sides.
    {96, -6, 24, 84, 0.03, 0.08},
    {-54, -10, 36, 64, 1.0, 0.14, {2.2, 0}},    // A card, which an upright face mirrors as a sweep.
    {-54, 25, 42, 52, 3.7, 0.03, {-0.2, 0.7}},  // The key.
    {50, 2, 22, 90, 0.95, 0.03, {-0.9, 0.4}},   // The fill.
    {180, 26, 50, 44, 0.85, 0.1, {2.0, 0.3}},   // A sweep for the tops of things.
    {170, 78, 50, 44, 0.85, 0.06, {0, 0.3}},    // The top light, which puts the shadow under the product.
    {-130, 10, 12, 90, 1.4, 0.02, {0, 1.3}},    // Strips, for a line along each edge.
    {120, 6, 22, 90, 0.9, 0.03, {-2.0, 0.9}},
};

/// Dark walls, for metal's darks and the rim of a white product, round a pool of light on a white floor.
double bare_studio(Vec3 way) {
  const double walls =
      0.08 + 0.2 * glm::smoothstep(-0.3, 1.0, way.z) + 0.1 * glm::smoothstep(0.0, 1.0, way.y);
  return glm::mix(walls, 0.74 + 0.1 * way.z, glm::smoothstep(0.2, 0.75, 0.1 * way.z - way.y));
}

double with_softbox(const Softbox& box, const Mat3& axes, Vec2 half, Vec3 way, double behind) {
  constexpr double kCorner = 0.08;
  const Vec3 local = way * axes;
  if (local.z <= 0) return behind;
  const Vec2 at = Vec2(local) / local.z, beyond = glm::abs(at) - half + kCorner;
  const double outside =
      glm::length(glm::max(beyond, 0.0)) + std::min(std::max(beyond.x, beyond.y), 0.0) - kCorner;
  if (outside >= box.feather) return behind;
  const Vec2 within = glm::clamp(at / half, -1.0, 1.0);
  const double radiance =
      box.radiance * exact::exp2(glm::dot(box.gradient, within)) * (1.15 - 0.25 * glm::dot(within, within));
  return glm::mix(radiance, behind, glm::smoothstep(-box.feather, box.feather, outside));
}

FloatImage paint_tabletop() {
  FloatImage image{.width = 512, .height = 256, .channels = 4};
  image.values.resize(std::size_t{4} * image.width * image.height);
  std::vector<std::pair<Mat3, Vec2>> hung;
  for (const Softbox& box : kSoftboxes)
    hung.emplace_back(rotation_xyz({0, box.azimuth, 0}) * rotation_xyz({-box.elevation, 0, 0}),
                      Vec2(exact::tan_degrees(box.width / 2), exact::tan_degrees(box.height / 2)));
  std::vector<Vec3> around(image.width);
  for (int x = 0; x < image.width; ++x) around[x] = direction_at({(x + 0.5) / image.width, 0.5});
  const Mat3 to_level = rotation_xyz({-kUsualPitch, 0, 0});
  const auto paint_row = [&](int y) {
    const Vec3 meridian = direction_at({0.5, (y + 0.5) / image.height});
    for (int x = 0; x < image.width; ++x) {
      const Vec3 way = to_level * (around[x] * -meridian.z + Vec3(0, meridian.y, 0));
      double radiance = bare_studio(way);
      for (std::size_t k = 0; k < hung.size(); ++k)
        radiance = with_softbox(kSoftboxes[k], hung[k].first, hung[k].second, way, radiance);
      std::fill_n(&image.values[4 * (static_cast<std::size_t>(y) * image.width + x)], 4,
                  static_cast<float>(radiance));
    }
  };
  // While it waits, this thread must not take up work that wants the studio too.
  tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, image.height, paint_row); });
  return image;
}

}  // namespace

std::shared_ptr<const FloatImage> tabletop_studio() {
  static const auto studio = std::make_shared<const FloatImage>(paint_tabletop());
  return studio;
}

}  // namespace tessera
