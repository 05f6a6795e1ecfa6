#include "core/image/mean_color.hpp"

namespace tessera {

Vec3 mean_color(const Image& image) {
  constexpr int kSteps = 32;
  Vec4 sum(0);
  for (int i = 0; i < kSteps * kSteps; ++i) {
    const std::size_t x = (2 * (i % kSteps) + 1) * image.width / (2 * kSteps),
                      y = (2 * (i / kSteps) + 1) * image.height / (2 * kSteps);
    const std::uint8_t* texel = &image.rgba[4 * (y * image.width + x)];
    sum += Vec4(byte_to_linear(texel[0]), byte_to_linear(texel[1]), byte_to_linear(texel[2]), 1) *
           static_cast<double>(texel[3]);
  }
  return sum.a > 0 ? Vec3(sum) / sum.a : Vec3(1);
}

}  // namespace tessera
