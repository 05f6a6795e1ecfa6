#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/files.hpp"
#include "core/math/vec.hpp"

struct hb_font_t;

namespace tessera {

/// A closed outline as straight pieces, in ems, with y up.
using Contour = std::vector<Vec2>;

struct PlacedGlyph {
  std::uint32_t glyph = 0;
  /// Of its origin, in ems from the start of the baseline.
  Vec2 place{0};
};

/// One line of text, from left to right whichever way it is read.
struct ShapedLine {
  std::vector<PlacedGlyph> glyphs;
  double width = 0;
  /// The characters that the font lacks.
  std::u32string missing;
  /// Whether its font has glyphs that are meant to be coloured pictures.
  bool has_colors = false;
};

/// A TrueType or OpenType font, shaped by HarfBuzz and never hinted. Any thread may use it.
class Font {
 public:
  /// Throws an `Error` that names `name` if the file is no font, or is damaged.
  Font(Bytes bytes, const std::string& name);

  /// DejaVu Sans, which is compiled in.
  static std::shared_ptr<const Font> built_in();

  ShapedLine shape(std::u32string_view line) const;
  /// They may overlap. What they wind round, on balance, is ink.
  std::vector<Contour> outline(std::uint32_t glyph) const;

 private:
  Bytes bytes_;
  std::shared_ptr<hb_font_t> font_;
  double em_ = 1;
  bool has_colors_ = false;
};

}  // namespace tessera
