#include "core/tools/sheet.hpp"

#include <algorithm>
#include <cmath>

#include "core/image/pixels.hpp"
#include "core/math/transform.hpp"
#include "core/model/text/text.hpp"
#include "core/render/renderer.hpp"

namespace tessera {

Sheet::Sheet(glm::ivec2 size, Ink paper) : image_(blank_image(size.x, size.y)) {
  image_.opaque = true;
  fill({0, 0}, size, paper);
}

void Sheet::fill(glm::ivec2 at, glm::ivec2 size, Ink ink) {
  for (int y = std::max(at.y, 0); y < std::min(at.y + size.y, image_.height); ++y) {
    for (int x = std::max(at.x, 0); x < std::min(at.x + size.x, image_.width); ++x) {
      std::uint8_t* pixel = &image_.rgba[4 * (static_cast<std::size_t>(y) * image_.width + x)];
      std::ranges::copy(ink, pixel);
      pixel[3] = 255;
    }
  }
}

void Sheet::paste(glm::ivec2 at, const Image& picture) {
  for (int y = std::max(-at.y, 0); y < std::min(picture.height, image_.height - at.y); ++y) {
    for (int x = std::max(-at.x, 0); x < std::min(picture.width, image_.width - at.x); ++x) {
      const std::uint8_t* from = &picture.rgba[4 * (static_cast<std::size_t>(y) * picture.width + x)];
      std::uint8_t* to = &image_.rgba[4 * (static_cast<std::size_t>(at.y + y) * image_.width + at.x + x)];
      for (int c = 0; c < 3; ++c) to[c] = (from[c] * from[3] + to[c] * (255 - from[3]) + 127) / 255;
    }
  }
}

void Sheet::write(glm::ivec2 at, const std::string& text, double em, Ink ink) {
  // Drawn twice as large and averaged, which gives 64 samples to a pixel.
  const glm::ivec2 size(std::clamp(width_of(text, em) + 2, 1, std::max(image_.width - at.x, 1)),
                        std::ceil(kLineHeight * em));
  Snapshot snapshot{
      .image = {.width = 2 * size.x, .height = 2 * size.y, .background = Color(0), .samples = 16},
      .materials = {{.shading = Shading::kUnlit}}};
  snapshot.instances.push_back(
      {.mesh = std::make_shared<const Mesh>(
           Text(*Font::built_in(), text).mesh({.size = 2 * em, .y_runs_down = true})),
       .to_world = affine_transform(Mat3(1), {2, 2 * std::round(0.95 * em), 0}),
       .layer = Layer::kOver});
  Image letters;
  Renderer().render(snapshot, letters);
  for (int y = std::max(-at.y, 0); y < std::min(size.y, image_.height - at.y); ++y) {
    for (int x = std::max(-at.x, 0); x < std::min(size.x, image_.width - at.x); ++x) {
      int covered = 0;
      for (int k = 0; k < 4; ++k)
        covered +=
            letters.rgba[4 * (static_cast<std::size_t>(2 * y + k / 2) * letters.width + 2 * x + k % 2) + 3];
      std::uint8_t* pixel = &image_.rgba[4 * (static_cast<std::size_t>(at.y + y) * image_.width + at.x + x)];
      // In sRGB, as fonts are designed to be blended.
      for (int c = 0; c < 3; ++c) pixel[c] = (ink[c] * covered + pixel[c] * (1020 - covered) + 510) / 1020;
    }
  }
}

int Sheet::width_of(const std::string& text, double em) {
  return static_cast<int>(std::ceil(Text(*Font::built_in(), text).lines()[0].width * em));
}

}  // namespace tessera
