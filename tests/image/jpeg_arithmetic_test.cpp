#include <gtest/gtest.h>

#include <memory>
#include <random>

#include "core/image/stb.hpp"

#define STBI_NO_SIMD
#define STBI_ONLY_JPEG
#define STB_IMAGE_STATIC
#define STB_IMAGE_IMPLEMENTATION
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb/stb_image.h>
#pragma GCC diagnostic pop

namespace tessera {
namespace {

TEST(Jpeg, HasThePixelsOfThePlainDecoder) {
  std::mt19937 random(1);
  for (const int width : {1, 31, 100}) {
    Image image{.width = width, .height = 40};
    // The sharpest noise makes the transform overshoot, and so be clamped.
    for (int i = 0; i < 4 * width * image.height; ++i)
      image.rgba.push_back(i < 2 * width * image.height ? random() : random() % 2 * 255);
    std::string file;
    stb_encode(image, ImageFormat::kJpeg, file);
    int channels = 0;
    const std::unique_ptr<stbi_uc, decltype(&stbi_image_free)> plain(
        stbi_load_from_memory(reinterpret_cast<const stbi_uc*>(file.data()), static_cast<int>(file.size()),
                              &image.width, &image.height, &channels, 4),
        stbi_image_free);
    for (const SimdLevel level : supported_simd_levels())
      EXPECT_EQ(stb_decode(file, "noise.jpg", level).rgba,
                std::vector(plain.get(), plain.get() + image.rgba.size()));
  }
}

}  // namespace
}  // namespace tessera
