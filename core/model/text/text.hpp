#pragma once

#include <map>

#include "core/model/text/font.hpp"
#include "core/world/mesh.hpp"

namespace tessera {

enum class Align { kLeft, kCenter, kRight };

struct TextStyle {
  /// The em.
  double size = 1;
  /// From one baseline to the next, in ems.
  double line_height = 1.2;
  double depth = 0;
  Align align = Align::kLeft;
  /// As on the screen.
  bool y_runs_down = false;
  /// From 0 to 1, of text whose `size` is in pixels. Small dark text gets thicker strokes.
  double darkness = 0;
};

/// UTF-8 text, shaped line by line.
class Text {
 public:
  Text(const Font& font, std::string_view text);

  const std::vector<ShapedLine>& lines() const { return lines_; }
  /// In all the glyphs' outlines.
  std::int64_t point_count() const;

  /// In the XY plane and facing +Z, with the first baseline on y = 0. Its uvs span its bounds.
  Mesh mesh(const TextStyle& style) const;

 private:
  std::vector<ShapedLine> lines_;
  std::map<std::uint32_t, std::vector<Contour>> outlines_;
};

}  // namespace tessera
