#include "core/scene/packshot.hpp"

namespace tessera {
namespace {

FloatImage paint_packshot() {
  FloatImage image{.width = 256, .height = 128, .channels = 4};
  for (int y = 0; y < image.height; ++y) {
    const auto radiance = static_cast<float>(1.4 - (y + 0.5) / image.height);
    for (int x = 0; x < image.width; ++x)
      image.values.insert(image.values.end(), {radiance, radiance, radiance, 1});
  }
  return image;
}

}  // namespace

std::shared_ptr<const FloatImage> packshot_studio() {
  static const auto studio = std::make_shared<const FloatImage>(paint_packshot());
  return studio;
}

}  // namespace tessera
