#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <span>

#include "core/math/box.hpp"
#include "core/model/text/ink.hpp"

namespace tessera {

/// A font's glyphs, each made once for all the texts of a scene. Any thread may use it.
class TypeCase {
 public:
  struct Glyph {
    std::vector<Contour> contours;
    Box bounds;
    std::int64_t points = 0;
  };

  explicit TypeCase(std::shared_ptr<const Font> font) : font_(std::move(font)) {}

  const Font& font() const { return *font_; }
  /// Throws an `Error` if it has too many points.
  const Glyph& glyph(std::uint32_t index) const;

  /// Of glyphs that may touch, relative to the first. `growth` is as for `ink_of`.
  std::shared_ptr<const Ink> ink(std::span<const PlacedGlyph> run, double growth) const;

 private:
  /// More glyphs than any word has.
  static constexpr std::size_t kLongRun = 256;

  std::vector<Contour> contours_of(std::span<const PlacedGlyph> run) const;

  std::shared_ptr<const Font> font_;
  mutable std::mutex mutex_;
  mutable std::map<std::uint32_t, Glyph> glyphs_;
  /// Of single glyphs, with the growth that each was last asked for.
  mutable std::map<std::uint32_t, std::pair<double, std::shared_ptr<const Ink>>> inks_;
};

}  // namespace tessera
