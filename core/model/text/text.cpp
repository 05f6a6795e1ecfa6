#include "core/model/text/text.hpp"

#include "core/base/utf8.hpp"
#include "core/mesh/mesh_builder.hpp"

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
  TextMeshMaker(const TypeCase& type, const TextStyle& style) : type_(type), style_(style) {}

  /// Glyphs that may touch, as accents and joined scripts do, are merged.
  void add_glyph(std::uint32_t glyph, Vec2 place) {
    const Box& box = type_.glyph(glyph).bounds;
    if (box.empty()) return;
    if (box.low.x + place.x > reach_ + 1e-4 + 4 * stroke_growth(style_)) flush();
    reach_ = waiting_.empty() ? box.high.x + place.x : std::max(reach_, box.high.x + place.x);
    waiting_.push_back({glyph, place});
  }

  void flush() {
    if (waiting_.empty()) return;
    origin_ = waiting_[0].place;
    const std::shared_ptr<const Ink> merged = type_.ink(waiting_, stroke_growth(style_));
    const Ink& ink = *merged;
    waiting_.clear();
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

  const TypeCase& type_;
  TextStyle style_;
  RawMesh raw_;
  /// They reach to the right as far as `reach_`.
  std::vector<PlacedGlyph> waiting_;
  Vec2 origin_{0};
  double reach_ = 0;
};

}  // namespace

Text::Text(std::shared_ptr<const TypeCase> type, std::string_view text) : type_(std::move(type)) {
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
    for (const PlacedGlyph& placed : lines_.emplace_back(type_->font().shape(line)).glyphs)
      point_count_ += type_->glyph(placed.glyph).points;
  }
}

Mesh Text::mesh(TextStyle style) const {
  for (const ShapedLine& line : lines_) {
    if (style.max_width > 0 && line.width * style.size > style.max_width)
      style.size = style.max_width / line.width;
  }
  TextMeshMaker maker(*type_, style);
  double baseline = 0;
  for (const ShapedLine& line : lines_) {
    const Vec2 start(-line.width * static_cast<int>(style.align) / 2, baseline);
    for (const PlacedGlyph& placed : line.glyphs) maker.add_glyph(placed.glyph, start + placed.place);
    maker.flush();
    baseline -= style.line_height;
  }
  return maker.finish();
}

}  // namespace tessera
