#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "core/math/vec.hpp"
#include "tessera/image.hpp"

namespace tessera {

/// An opaque picture to put boxes and labels on. Whatever falls outside it is left out.
class Sheet {
 public:
  /// In sRGB.
  using Ink = std::array<std::uint8_t, 3>;
  /// Of a line of text at scale 1, in pixels.
  static constexpr int kLineHeight = 12;

  Sheet(glm::ivec2 size, Ink paper);

  void fill(glm::ivec2 at, glm::ivec2 size, Ink ink);

  /// The font is built in, so a sheet is the same on every machine. It has only ASCII; other bytes show as
  /// "?".
  void write(glm::ivec2 at, const std::string& text, int scale, Ink ink);
  static int width_of(const std::string& text, int scale);

  Image& image() { return image_; }

 private:
  Image image_;
};

}  // namespace tessera
