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
  /// In ems.
  static constexpr double kLineHeight = 1.25;

  Sheet(glm::ivec2 size, Ink paper);

  void fill(glm::ivec2 at, glm::ivec2 size, Ink ink);

  /// Over what is there, by its alpha.
  void paste(glm::ivec2 at, const Image& picture);

  /// One line in the built-in font, from its top left corner. `em` is in pixels.
  void write(glm::ivec2 at, const std::string& text, double em, Ink ink);
  static int width_of(const std::string& text, double em);

  Image& image() { return image_; }

 private:
  Image image_;
};

}  // namespace tessera
