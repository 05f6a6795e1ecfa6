#include "core/model/text/font.hpp"

#include <fmt/core.h>
#include <fribidi.h>
#include <hb.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/model/binary.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// HarfBuzz takes any bytes for a font with no glyphs, and a damaged table for a missing one.
void check_font_tables(std::string_view bytes, const std::string& name) {
  const auto number = [&](std::size_t at) -> std::size_t {
    if (at + 4 > bytes.size()) throw Error(name, "the font is cut short");
    return load_number<std::uint32_t>(&bytes[at], std::endian::big);
  };
  if (bytes.starts_with("wOF"))
    throw Error(name, "WOFF fonts are not read; convert it to TrueType or OpenType");
  const std::size_t start = bytes.starts_with("ttcf") ? number(12) : 0;
  if (bytes.size() < 4 ||
      (number(start) != 0x10000 && bytes.substr(start, 4) != "OTTO" && bytes.substr(start, 4) != "true"))
    throw Error(name, "this is not a TrueType or OpenType font");
  std::set<std::string_view> tables;
  for (std::size_t i = 0; i < number(start + 4) >> 16; ++i) {
    const std::size_t entry = start + 12 + 16 * i;
    const std::size_t offset = number(entry + 8);
    const std::size_t length = number(entry + 12);
    const std::string_view tag = bytes.substr(entry, 4);
    if (offset + length > bytes.size())
      throw Error(name, fmt::format("the font is cut short within its table {}", in_quotes(tag)));
    // Font tools often leave the sums of other tables stale.
    const bool holds_shapes =
        tag == "glyf" || tag == "loca" || tag == "CFF " || tag == "CFF2" || tag == "cmap" || tag == "hmtx";
    if (!tables.insert(tag).second || !holds_shapes || number(entry + 4) == 0) continue;
    std::uint32_t sum = 0;
    for (std::size_t at = 0; at < length; ++at)
      sum += std::uint32_t{static_cast<std::uint8_t>(bytes[offset + at])} << (24 - 8 * (at % 4));
    if (sum != number(entry + 4))
      throw Error(name, fmt::format("the font is damaged: its table {} fails its checksum", in_quotes(tag)));
  }
  for (const char* tag : {"cmap", "head", "hhea", "hmtx", "maxp"}) {
    if (!tables.contains(tag))
      throw Error(name, fmt::format("the font is damaged: it has no table \"{}\"", tag));
  }
  if (!tables.contains("glyf") && !tables.contains("CFF ") && !tables.contains("CFF2"))
    throw Error(name, "the font has no outlines, only pictures of its letters");
}

/// A stretch of a line in one direction and script, which is what HarfBuzz shapes.
struct TextRun {
  int start = 0;
  int length = 0;
  /// Odd levels run from right to left.
  FriBidiLevel level = 0;
  hb_script_t script = HB_SCRIPT_COMMON;
};

/// From left to right, by Unicode's bidirectional algorithm.
std::vector<TextRun> runs_of(const std::vector<std::uint32_t>& text) {
  const auto size = static_cast<int>(text.size());
  std::vector<FriBidiCharType> types(size);
  std::vector<FriBidiBracketType> brackets(size);
  std::vector<FriBidiLevel> levels(size);
  fribidi_get_bidi_types(text.data(), size, types.data());
  fribidi_get_bracket_types(text.data(), size, types.data(), brackets.data());
  FriBidiParType direction = FRIBIDI_PAR_ON;
  const int highest =
      fribidi_get_par_embedding_levels_ex(types.data(), brackets.data(), size, &direction, levels.data()) - 1;

  std::vector<TextRun> runs;
  const auto is_shared = [](hb_script_t script) {
    return script == HB_SCRIPT_COMMON || script == HB_SCRIPT_INHERITED || script == HB_SCRIPT_UNKNOWN;
  };
  for (int i = 0; i < size; ++i) {
    const hb_script_t script = hb_unicode_script(hb_unicode_funcs_get_default(), text[i]);
    if (runs.empty() || runs.back().level != levels[i] ||
        (!is_shared(script) && !is_shared(runs.back().script) && script != runs.back().script))
      runs.push_back({i, 0, levels[i]});
    if (!is_shared(script)) runs.back().script = script;
    ++runs.back().length;
  }
  // Its rule L2.
  for (int level = highest; level > 0; --level) {
    for (auto from = runs.begin(); from != runs.end();) {
      const auto to = std::find_if(from, runs.end(), [&](const TextRun& run) { return run.level < level; });
      std::reverse(from, to);
      from = to == runs.end() ? to : to + 1;
    }
  }
  return runs;
}

struct Pen {
  double em;
  std::vector<Contour> contours;
  std::int64_t points = 0;

  static Pen& of(void* data) { return *static_cast<Pen*>(data); }

  void line_to(Vec2 point) {
    if (!contours.empty() && ++points <= limits::kGlyphPoints && std::isfinite(point.x + point.y))
      contours.back().push_back(glm::clamp(point / em, -100.0, 100.0));
  }

  /// A Bézier curve strays from n equal pieces by at most 3/4 of its second differences over n².
  void curve_to(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
    constexpr double kTolerance = 1.0 / 4096;
    const double bend = std::max(glm::length(a - 2.0 * b + c), glm::length(b - 2.0 * c + d)) / em;
    const int pieces = bend < 1 ? static_cast<int>(std::sqrt(0.75 * bend / kTolerance)) + 1 : 64;
    for (int i = 1; i <= pieces; ++i) {
      const double t = static_cast<double>(i) / pieces;
      const double s = 1 - t;
      line_to(s * s * s * a + 3 * s * s * t * b + 3 * s * t * t * c + t * t * t * d);
    }
  }
};

}  // namespace

Font::Font(Bytes bytes, const std::string& name) : bytes_(std::move(bytes)) {
  if (std::ssize(bytes_.view) > limits::kFontBytes)
    throw Error(name, fmt::format("a font may be at most {} MiB", limits::kFontBytes >> 20));
  check_font_tables(bytes_.view, name);
  const std::shared_ptr<hb_blob_t> blob(
      hb_blob_create(bytes_.view.data(), bytes_.view.size(), HB_MEMORY_MODE_READONLY, nullptr, nullptr),
      hb_blob_destroy);
  const std::shared_ptr<hb_face_t> face(hb_face_create(blob.get(), 0), hb_face_destroy);
  if (hb_face_get_glyph_count(face.get()) == 0) throw Error(name, "the font is damaged: it has no glyphs");
  em_ = hb_face_get_upem(face.get());
  for (const char* table : {"COLR", "CBDT", "sbix", "SVG "}) {
    const std::shared_ptr<hb_blob_t> content(
        hb_face_reference_table(face.get(), hb_tag_from_string(table, 4)), hb_blob_destroy);
    has_colors_ |= hb_blob_get_length(content.get()) > 0;
  }
  font_.reset(hb_font_create(face.get()), hb_font_destroy);
  hb_font_make_immutable(font_.get());
}

ShapedLine Font::shape(std::u32string_view line) const {
  ShapedLine shaped;
  if (line.empty()) return shaped;
  const std::vector<std::uint32_t> text(line.begin(), line.end());
  const std::shared_ptr<hb_buffer_t> buffer(hb_buffer_create(), hb_buffer_destroy);
  std::int64_t pen = 0;
  for (const TextRun& run : runs_of(text)) {
    hb_buffer_clear_contents(buffer.get());
    hb_buffer_set_cluster_level(buffer.get(), HB_BUFFER_CLUSTER_LEVEL_CHARACTERS);
    hb_buffer_add_codepoints(buffer.get(), text.data(), static_cast<int>(text.size()), run.start, run.length);
    // With no language, the user's locale changes nothing.
    hb_buffer_set_direction(buffer.get(), run.level % 2 == 0 ? HB_DIRECTION_LTR : HB_DIRECTION_RTL);
    hb_buffer_set_script(buffer.get(), run.script);
    hb_shape(font_.get(), buffer.get(), nullptr, 0);
    unsigned count = 0;
    const hb_glyph_info_t* glyphs = hb_buffer_get_glyph_infos(buffer.get(), &count);
    const hb_glyph_position_t* places = hb_buffer_get_glyph_positions(buffer.get(), nullptr);
    for (unsigned i = 0; i < count; ++i) {
      if (glyphs[i].codepoint == 0) shaped.missing += line[glyphs[i].cluster];
      shaped.has_colors = has_colors_;
      shaped.glyphs.push_back(
          {glyphs[i].codepoint, Vec2(pen + places[i].x_offset, places[i].y_offset) / em_});
      pen += places[i].x_advance;
    }
  }
  shaped.width = static_cast<double>(pen) / em_;
  return shaped;
}

std::vector<Contour> Font::outline(std::uint32_t glyph) const {
  const std::shared_ptr<hb_draw_funcs_t> strokes(hb_draw_funcs_create(), hb_draw_funcs_destroy);
  hb_draw_funcs_set_move_to_func(
      strokes.get(),
      [](hb_draw_funcs_t*, void* pen, hb_draw_state_t*, float x, float y, void*) {
        if (Pen::of(pen).points < limits::kGlyphPoints) Pen::of(pen).contours.emplace_back();
        Pen::of(pen).line_to({x, y});
      },
      nullptr, nullptr);
  hb_draw_funcs_set_line_to_func(
      strokes.get(),
      [](hb_draw_funcs_t*, void* pen, hb_draw_state_t*, float x, float y, void*) {
        Pen::of(pen).line_to({x, y});
      },
      nullptr, nullptr);
  hb_draw_funcs_set_quadratic_to_func(
      strokes.get(),
      [](hb_draw_funcs_t*, void* pen, hb_draw_state_t* state, float bx, float by, float x, float y, void*) {
        const Vec2 from(state->current_x, state->current_y), pull(bx, by), to(x, y);
        Pen::of(pen).curve_to(from, (from + 2.0 * pull) / 3.0, (to + 2.0 * pull) / 3.0, to);
      },
      nullptr, nullptr);
  hb_draw_funcs_set_cubic_to_func(
      strokes.get(),
      [](hb_draw_funcs_t*, void* pen, hb_draw_state_t* state, float bx, float by, float cx, float cy, float x,
         float y, void*) {
        Pen::of(pen).curve_to({state->current_x, state->current_y}, {bx, by}, {cx, cy}, {x, y});
      },
      nullptr, nullptr);
  Pen pen{em_};
#if HB_VERSION_ATLEAST(7, 0, 0)
  hb_font_draw_glyph(font_.get(), glyph, strokes.get(), &pen);
#else
  hb_font_get_glyph_shape(font_.get(), glyph, strokes.get(), &pen);
#endif
  if (pen.points > limits::kGlyphPoints)
    throw Error("", fmt::format("glyph {} of the font has more than {} points", glyph, limits::kGlyphPoints));
  return std::move(pen.contours);
}

}  // namespace tessera
