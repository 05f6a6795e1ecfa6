#pragma once

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <random>

#include "core/render/renderer.hpp"
#include "tests/scene/scene_fixture.hpp"
#include "tests/support/pictures.hpp"

namespace tessera {

inline constexpr std::array kMappingNames{"screen-to-plane", "inverse-quadratic", "forward-bilinear",
                                          "affine"};

/// The sRGB curve as IEC 61966-2-1 gives it, on levels from 0 to 255.
inline double light_of(double level) {
  return level <= 0.04045 * 255 ? level / 255 / 12.92 : std::pow((level / 255 + 0.055) / 1.055, 2.4);
}
inline double level_of(double light) {
  return 255 * (light <= 0.0031308 ? light * 12.92 : 1.055 * std::pow(light, 1 / 2.4) - 0.055);
}

inline int red_at(const Image& image, int x, int y) { return pixel_of(image, x, y)[0]; }

inline Vec3 value_at(const FloatImage& image, int x, int y) {
  const float* pixel = &image.values.at((static_cast<std::size_t>(y) * image.width + x) * image.channels);
  return image.channels == 1 ? Vec3(pixel[0]) : Vec3(pixel[0], pixel[1], pixel[2]);
}

template <class Test>
int count_pixels(const Image& image, const Test& test) {
  int count = 0;
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) count += test(x, y) ? 1 : 0;
  }
  return count;
}

inline int count_lit(const Image& image) {
  return count_pixels(image, [&](int x, int y) { return red_at(image, x, y) > 0; });
}

/// In pixels' worth of white.
inline double total_light(const Image& image) {
  double sum = 0;
  for (std::size_t i = 0; i < image.rgba.size(); i += 4) sum += light_of(image.rgba[i]);
  return sum;
}

class RenderTest : public SceneTest {
 protected:
  /// A scene seen square on, in which the point (x, -y, z) is at the pixel (x, y) and at depth 1000 - z.
  Snapshot flat(int width, int height, int samples, std::string_view objects, std::string_view lights = "") {
    return snap(with_objects(
        objects, fmt::format(R"("image": {{"width": {0}, "height": {1}, "samples": {2}}}, "lights": [{5}],
        "camera": {{"projection": "orthographic", "height": {1}, "position": [{3}, {4}, 1000], "rotate": [0, 0, 0]}})",
                             width, height, samples, width / 2.0, -height / 2.0, lights)));
  }

  /// For `flat`: an upright rectangle of pixels, whose left and right sides may be at different heights.
  static std::string card(Vec2 low, Vec2 high, std::string_view material, double left_z = 0,
                          double right_z = 0) {
    return fmt::format(
        R"({{"type": "quad", "corners": [[{0},{1},{4}], [{2},{1},{5}], [{2},{3},{5}], [{0},{3},{4}]], "material": {{{6}}}}})",
        low.x, -low.y, high.x, -high.y, left_z, right_z, material);
  }

  static std::string unlit(std::string_view color) {
    return fmt::format(R"("shading": "unlit", "color": "{}")", color);
  }

  static void set_texture(Snapshot& snapshot, Image image, Filter filter = Filter::kAnisotropic) {
    Texture& texture = snapshot.materials.at(snapshot.instances.at(0).material).textures[Slot::kColor];
    texture.picture = std::make_shared<Picture>(std::move(image));
    texture.filter = filter;
  }

  Image draw(const Snapshot& snapshot) {
    Image image;
    renderer.render(snapshot, image);
    return image;
  }

  FloatImage pass(const Snapshot& snapshot, Pass which) {
    FilmChannel channel{which};
    renderer.render_channels(snapshot, {&channel, 1});
    return channel.image;
  }

  double uniform(double low, double high) { return std::uniform_real_distribution(low, high)(random); }

  Renderer renderer;
  std::mt19937 random{1};
};

}  // namespace tessera
