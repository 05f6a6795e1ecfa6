#include "core/model/text/text.hpp"

#include "core/base/utf8.hpp"
#include "core/model/mesh_builder.hpp"
#include "core/model/text/ink.hpp"

namespace tessera {
namespace {

/// In ems. Blended in linear light, each edge of a black stroke looks about a sixth of a pixel further in
/// than in a browser, which blends in sRGB. Large text does not need it back, and tiny text would clog.
double stroke_growth(const TextStyle& style) {
  constexpr double kPixels = 0.16;
  const double need = std::clamp(std::min(style.size / 4 - 1, 2 - style.size / 16), 0.0, 1.0);
  return need > 0 ? style.darkness * need * kPixels / style.size : 0;
}

class TextMeshMaker {
 public:
  explicit TextMeshMaker(const TextStyle& style) : style_(style) {}

  /// Glyphs that may touch, as accents and joined scripts do, are merged.
  void add_glyph(const std::vector<Contour>& outline, Vec2 place) {
    Box box;
    for (const Contour& contour : outline) {
      for (const Vec2 point : contour) box.add(Vec3(point + place, 0));
    }
    if (box.empty()) return;
    if (box.low.x > reach_ + 1e-4 + 4 * stroke_growth(style_)) flush();
    if (waiting_.empty()) origin_ = place;
    reach_ = waiting_.empty() ? box.high.x : std::max(reach_, box.high.x);
    for (const Contour& contour : outline) {
      for (Vec2& point : waiting_.emplace_back(contour)) point += place - origin_;
    }
  }

  void flush() {
    if (waiting_.empty()) return;
    const Ink ink = ink_of(std::exchange(waiting_, {}), stroke_growth(style_));
    for (const Contour& face : ink.faces) {
      for (const Vec2 point : face) add_corner(point, 0);
      raw_.face_sizes.push_back(face.size());
      if (style_.depth == 0) continue;
      for (std::size_t i = face.size(); i-- > 0;) add_corner(face[i], style_.depth);
      raw_.face_sizes.push_back(face.size());
    }
    for (const Contour& rim : ink.rims) {
      for (std::size_t i = 0; i < rim.size() && style_.depth > 0; ++i) {
        const Vec2 next = rim[(i + 1) % rim.size()];
        add_corner(rim[i], 0);
        add_corner(rim[i], style_.depth);
        add_corner(next, style_.depth);
        add_corner(next, 0);
        raw_.face_sizes.push_back(4);
      }
    }
  }

  Mesh finish() {
    Box box;
    for (const Vec3& position : raw_.positions) box.add(position);
    for (const Vec3& position : raw_.positions) {
      const Vec2 share = Vec2(position - box.low) / glm::max(Vec2(box.size()), 1e-300);
      raw_.uvs.emplace_back(share.x, style_.y_runs_down ? share.y : 1 - share.y);
    }
    // Letters have shallow corners, and their curves are finely cut.
    constexpr double kTextCrease = 20;
    return build_mesh(std::move(raw_), kTextCrease);
  }

 private:
  void add_corner(Vec2 point, double depth) {
    raw_.corners.push_back(raw_.positions.size());
    raw_.positions.emplace_back(
        (origin_ + point) * Vec2(style_.size, style_.y_runs_down ? -style_.size : style_.size), -depth);
  }

  TextStyle style_;
  RawMesh raw_;
  /// Relative to `origin_`. They reach to the right as far as `reach_`.
  std::vector<Contour> waiting_;
  Vec2 origin_{0};
  double reach_ = 0;
};

}  // namespace

Text::Text(const Font& font, std::string_view text) {
  std::vector<std::u32string> lines(1);
  while (!text.empty()) {
    const Utf8Character next = first_character(text);
    text.remove_prefix(std::max<std::size_t>(next.bytes, 1));
    if (next.code == '\n') lines.emplace_back();
    if (next.code == '\t') lines.back() += U"    ";
    if (next.code != '\n' && next.code != '\r' && next.code != '\t')
      lines.back() += next.bytes == 0 ? U'\ufffd' : next.code;
  }
  for (const std::u32string& line : lines) {
    for (const PlacedGlyph& placed : lines_.emplace_back(font.shape(line)).glyphs) {
      if (!outlines_.contains(placed.glyph)) outlines_[placed.glyph] = font.outline(placed.glyph);
    }
  }
}

std::int64_t Text::point_count() const {
  std::int64_t count = 0;
  for (const ShapedLine& line : lines_) {
    for (const PlacedGlyph& placed : line.glyphs) {
      for (const Contour& contour : outlines_.at(placed.glyph)) count += std::ssize(contour);
    }
  }
  return count;
}

Mesh Text::mesh(const TextStyle& style) const {
  TextMeshMaker maker(style);
  double baseline = 0;
  for (const ShapedLine& line : lines_) {
    const Vec2 start(-line.width * static_cast<int>(style.align) / 2, baseline);
    for (const PlacedGlyph& placed : line.glyphs)
      maker.add_glyph(outlines_.at(placed.glyph), start + placed.place);
    maker.flush();
    baseline -= style.line_height;
  }
  return maker.finish();
}

}  // namespace tessera
