#include "core/environment/studios.hpp"

#include <algorithm>
#include <vector>

#include "core/math/elementary.hpp"
#include "core/math/vec.hpp"

namespace tessera {
namespace {

/// A softbox, or a black flag. Angles are degrees: to the right of the camera as the product sees it, and up.
struct Panel {
  double azimuth;
  double elevation;
  double width;
  double height;
  double radiance;
};

/// All are white, and the best-lit faces get a light of about 1, so colours stay true. Less comes
/// from the sides and behind, so the rim of a white product is darker than the paper. Later panels hang
/// before earlier ones.
constexpr Panel kPanels[] = {
    {-112, 0, 34, 90, 0.04},  // Flags draw the outline of glass and give metal its darks.
    {112, 0, 34, 90, 0.04},  {12, -4, 26, 50, 0.12}, {-42, 27, 38, 44, 4.5},  // The key.
    {58, 6, 20, 60, 2.2},                                                     // The fill.
    {150, 72, 46, 40, 1.9},  // The top light, which puts the shadow under the product.
    {138, 16, 9, 50, 2.4},   // A strip, for a line along the edge.
};

Vec3 direction_of(double azimuth, double elevation) {
  const double level = exact::cos_degrees(elevation);
  return {level * exact::sin_degrees(azimuth), exact::sin_degrees(elevation),
          level * exact::cos_degrees(azimuth)};
}

/// A panel, ready to be seen from the middle of the studio.
class HungPanel {
 public:
  explicit HungPanel(const Panel& panel)
      : axes_(direction_of(panel.azimuth + 90, 0), direction_of(panel.azimuth, panel.elevation + 90),
              direction_of(panel.azimuth, panel.elevation)),
        half_(exact::tan_degrees(panel.width / 2), exact::tan_degrees(panel.height / 2)),
        radiance_(panel.radiance) {}

  /// Its corners are round and its edges soft, and a softbox is brightest in the middle.
  double over(double behind, Vec3 direction) const {
    constexpr double kCorner = 0.06;
    const Vec3 local = direction * axes_;
    if (local.z <= 0) return behind;
    const Vec2 at = glm::abs(Vec2(local)) / local.z;
    const double outside = glm::length(glm::max(at - half_ + kCorner, 0.0)) - kCorner;
    const double falloff = 1.2 - 0.3 * std::min(glm::dot(at / half_, at / half_), 2.0);
    return glm::mix(radiance_ * falloff, behind, glm::smoothstep(-0.04, 0.04, outside));
  }

 private:
  Mat3 axes_;
  Vec2 half_;
  double radiance_;
};

FloatImage paint_packshot() {
  FloatImage image{.width = 512, .height = 256, .channels = 4};
  image.values.resize(std::size_t{4} * image.width * image.height);
  const std::vector<HungPanel> panels(std::begin(kPanels), std::end(kPanels));
  std::vector<Vec3> around(image.width);
  for (int x = 0; x < image.width; ++x) around[x] = direction_of(-360 * (x + 0.5) / image.width, 0);
  for (int y = 0; y < image.height; ++y) {
    const Vec3 meridian = direction_of(0, 90 - 180 * (y + 0.5) / image.height);
    // Grey walls, over a white table.
    const double table = 1 - glm::smoothstep(-0.5, -0.1, meridian.y);
    for (int x = 0; x < image.width; ++x) {
      const Vec3 direction = around[x] * meridian.z + Vec3(0, meridian.y, 0);
      double radiance = 0.26 + 0.06 * direction.y;
      for (const HungPanel& panel : panels) radiance = panel.over(radiance, direction);
      std::fill_n(&image.values[4 * (static_cast<std::size_t>(y) * image.width + x)], 4,
                  static_cast<float>(glm::mix(radiance, 0.42, table * table)));
    }
  }
  return image;
}

}  // namespace

std::shared_ptr<const FloatImage> packshot_studio() {
  static const auto studio = std::make_shared<const FloatImage>(paint_packshot());
  return studio;
}

}  // namespace tessera
