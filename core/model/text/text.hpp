#pragma once

#include "core/base/word_table.hpp"
#include "core/model/text/type_case.hpp"
#include "core/world/mesh.hpp"

namespace tessera {

enum class Align { kLeft, kCenter, kRight };
inline constexpr Word<Align> kAlignWords[] = {
    {Align::kLeft, "left"}, {Align::kCenter, "center"}, {Align::kRight, "right"}};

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
  /// If not 0, `size` is lowered until no line is wider.
  double max_width = 0;
};

/// UTF-8 text, shaped line by line.
class Text {
 public:
  Text(std::shared_ptr<const TypeCase> type, std::string_view text);
  Text(const Font& font, std::string_view text)
      : Text(std::make_shared<const TypeCase>(std::make_shared<const Font>(font)), text) {}

  const std::vector<ShapedLine>& lines() const { return lines_; }
  /// In all the glyphs' outlines.
  std::int64_t point_count() const { return point_count_; }

  /// In the XY plane and facing +Z, with the first baseline on y = 0. Its uvs span its bounds.
  Mesh mesh(TextStyle style) const;

 private:
  std::shared_ptr<const TypeCase> type_;
  std::vector<ShapedLine> lines_;
  std::int64_t point_count_ = 0;
};

}  // namespace tessera
