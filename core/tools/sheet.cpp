#include "core/tools/sheet.hpp"

#include <stb/stb_easy_font.h>

#include <algorithm>
#include <vector>

#include "core/image/pixels.hpp"

namespace tessera {
namespace {

/// stb indexes its tables with any byte that it is given.
std::string as_ascii(std::string text) {
  std::ranges::replace_if(
      text, [](char letter) { return letter < ' ' || letter > '~'; }, '?');
  return text;
}

}  // namespace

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

void Sheet::write(glm::ivec2 at, const std::string& text, int scale, Ink ink) {
  // stb gives each stroke as a rectangle of four vertices: x, y, z and a colour.
  using Stroke = std::array<Float4, 4>;
  constexpr std::size_t kStrokesPerLetter = 16;
  std::vector<Stroke> strokes(kStrokesPerLetter * text.size());
  const auto bytes = static_cast<int>(strokes.size() * sizeof(Stroke));
  strokes.resize(stb_easy_font_print(0, 0, as_ascii(text).data(), nullptr, strokes.data(), bytes));
  for (const Stroke& stroke : strokes) {
    const glm::ivec2 from(stroke[0].x, stroke[0].y);
    fill(at + from * scale, (glm::ivec2(stroke[2].x, stroke[2].y) - from) * scale, ink);
  }
}

int Sheet::width_of(const std::string& text, int scale) {
  return stb_easy_font_width(as_ascii(text).data()) * scale;
}

}  // namespace tessera
