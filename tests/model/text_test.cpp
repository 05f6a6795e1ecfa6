#include "core/model/text/text.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <map>

#include "tessera/error.hpp"
#include "tests/support/run_program.hpp"

namespace tessera {
namespace {

/// By the non-zero rule, summed along rows with no help from the code under test.
double wound_area(const std::vector<Contour>& contours) {
  constexpr double kRowsPerEm = 2048;
  std::map<int, std::vector<std::pair<double, int>>> rows;
  for (const Contour& contour : contours) {
    for (std::size_t i = 0; i < contour.size(); ++i) {
      const Vec2 a = contour[i], b = contour[(i + 1) % contour.size()];
      const auto row_above = [&](double y) { return static_cast<int>(std::ceil(y * kRowsPerEm - 0.5)); };
      for (int row = row_above(std::min(a.y, b.y)), end = row_above(std::max(a.y, b.y)); row < end; ++row)
        rows[row].emplace_back(a.x + (b.x - a.x) * ((row + 0.5) / kRowsPerEm - a.y) / (b.y - a.y),
                               a.y < b.y ? 1 : -1);
    }
  }
  double area = 0;
  for (auto& [row, crossings] : rows) {
    std::sort(crossings.begin(), crossings.end());
    int winding = 0;
    for (std::size_t i = 0; i + 1 < crossings.size(); ++i) {
      winding += crossings[i].second;
      if (winding != 0) area += crossings[i + 1].first - crossings[i].first;
    }
  }
  return area / kRowsPerEm;
}

double ink_area(const Mesh& mesh) {
  double area = 0, least = 0;
  for (const Triangle& corners : mesh.triangles) {
    const Float3 a = mesh.vertices[corners[0]].position, b = mesh.vertices[corners[1]].position,
                 c = mesh.vertices[corners[2]].position;
    if (a.z != 0 || b.z != 0 || c.z != 0) continue;
    const double own = cross(Vec2(b) - Vec2(a), Vec2(c) - Vec2(a)) / 2;
    least = std::min(least, own);
    area += own;
  }
  EXPECT_GT(least, -1e-7) << "a triangle is turned over";
  return area;
}

bool is_closed(const Mesh& mesh) {
  std::map<std::array<float, 6>, int> edges;
  for (const Triangle& corners : mesh.triangles) {
    for (int i = 0; i < 3; ++i) {
      const Float3 a = mesh.vertices[corners[i]].position, b = mesh.vertices[corners[(i + 1) % 3]].position;
      ++edges[{a.x, a.y, a.z, b.x, b.y, b.z}];
      --edges[{b.x, b.y, b.z, a.x, a.y, a.z}];
    }
  }
  return std::ranges::all_of(edges, [](const auto& edge) { return edge.second == 0; });
}

class GlyphAreas : public testing::TestWithParam<const char*> {};

TEST_P(GlyphAreas, MatchTheirOutlinesAndExtrudeToClosedSolids) {
  const Font& font = *Font::built_in();
  std::istringstream words(GetParam());
  for (std::string word; words >> word;) {
    SCOPED_TRACE(word);
    const Text text(font, word);
    std::vector<Contour> contours;
    for (const PlacedGlyph& placed : text.lines()[0].glyphs) {
      for (const Contour& contour : font.outline(placed.glyph)) {
        for (Vec2& point : contours.emplace_back(contour)) point += placed.place;
      }
    }
    const double area = wound_area(contours);
    ASSERT_GT(area, 0);
    const Mesh mesh = text.mesh({.depth = 0.25});
    EXPECT_NEAR(ink_area(mesh), area, 1e-3 * area);
    EXPECT_TRUE(is_closed(mesh));
    EXPECT_GT(ink_area(text.mesh({.size = 8, .darkness = 1})), 64 * area);
  }
}

INSTANTIATE_TEST_SUITE_P(BuiltInFont, GlyphAreas,
                         testing::Values("A B C D E F G H I J K L M N O P Q R S T U V W X Y Z",
                                         "a b c d e f g h i j k l m n o p q r s t u v w x y z",
                                         "0 1 2 3 4 5 6 7 8 9 @ # $ % & * ? § © ® ‰",
                                         "Å Ç ç ę Ø ø Ð ß œ ǽ ơ ư Ħ o\u0338 B\u0336 ffi",
                                         "θ Φ ξ Ж Ю ф א ש سلام ههه ∰ ⊗", "☃ ☸ ♔ ♞ ⚽ ✿ ❄", "▦ ▩ ▒ ▚ ╬ ⌘ ☯"));

TEST(Text, TrueTypeAndCffOutlinesHaveTheAreasThatTheyWereDrawnWith) {
  for (const std::string name : {"boxes.ttf", "boxes.otf"}) {
    const Font font(read_file(TESSERA_SOURCE_DIR "/tests/fuzz/fonts/" + name), name);
    EXPECT_NEAR(ink_area(Text(font, "A").mesh({})), 2 * 0.25 - 0.0625, 1e-6) << name;
    // A parabola's segment is two thirds of its base times its height.
    EXPECT_NEAR(ink_area(Text(font, "B").mesh({})), 0.36 - 0.04 + 0.6 * 0.15 * 2 / 3, 2e-4) << name;
    EXPECT_EQ(font.shape(U"AB").width, 2 - 0.125) << name;
    EXPECT_EQ(font.shape(U"BA").width, 2) << name;
    EXPECT_EQ(font.shape(U"ACB").missing, U"C") << name;

    const Box box =
        Text(font, "A\r\nAA").mesh({.size = 2, .line_height = 3, .depth = 5, .align = Align::kRight}).bounds;
    EXPECT_EQ(box.low, Vec3(-4, -6, -5)) << name;
    EXPECT_EQ(box.high, Vec3(-0.5, 1.5, 0)) << name;
    EXPECT_EQ(Text(font, "A").mesh({.align = Align::kCenter}).bounds.low.x, -0.5) << name;
    // The wider line is two ems, so both are halved, or left alone.
    EXPECT_EQ(Text(font, "A\nAA").mesh({.size = 4, .max_width = 4}).bounds.high, Vec3(3.5, 1.5, 0)) << name;
    EXPECT_EQ(Text(font, "A\nAA").mesh({.size = 2, .max_width = 9}).bounds.high, Vec3(3.5, 1.5, 0)) << name;
    EXPECT_TRUE(Text(font, "\n").mesh({.depth = 1}).triangles.empty());
  }
}

std::vector<std::uint32_t> glyphs_of(std::u32string_view line) {
  std::vector<std::uint32_t> glyphs;
  for (const PlacedGlyph& placed : Font::built_in()->shape(line).glyphs) glyphs.push_back(placed.glyph);
  return glyphs;
}

TEST(Text, LigaturesAndAccentsGiveTheGlyphsThatUnicodeHasForThem) {
  EXPECT_EQ(glyphs_of(U"fi"), glyphs_of(U"\ufb01"));
  EXPECT_EQ(glyphs_of(U"e\u0301"), glyphs_of(U"é"));
  EXPECT_EQ(glyphs_of(U"\u0644\u0627"), glyphs_of(U"\ufefb"));
}

TEST(Text, RightToLeftRunsAreReversedButForTheirNumbers) {
  const auto one_by_one = [](std::u32string_view shown) {
    std::vector<std::uint32_t> glyphs;
    for (const char32_t code : shown) glyphs.push_back(glyphs_of({&code, 1}).at(0));
    return glyphs;
  };
  EXPECT_EQ(glyphs_of(U"a \u05d0\u05d1 b"), one_by_one(U"a \u05d1\u05d0 b"));
  EXPECT_EQ(glyphs_of(U"\u05d0 12 (\u05d1)!"), one_by_one(U"!(\u05d1) 12 \u05d0"));
  // The final, medial and initial forms of beh.
  EXPECT_EQ(glyphs_of(U"\u0628\u0628\u0628"), one_by_one(U"\ufe90\ufe92\ufe91"));
}

TEST(Text, ADamagedFontIsAnError) {
  const std::string whole = file_text(TESSERA_FONT);
  std::string changed = whole;
  changed[whole.size() / 2] ^= 1;
  const std::pair<std::string, const char*> cases[] = {{"", "not a TrueType"},
                                                       {"wOF2....", "WOFF"},
                                                       {whole.substr(0, 20), "cut short"},
                                                       {whole.substr(0, 99'999), "cut short"},
                                                       {changed, "checksum"}};
  for (const auto& damaged : cases) {
    EXPECT_THAT([&] { return Font(Bytes{damaged.first}, "a.ttf"); },
                testing::ThrowsMessage<Error>(
                    testing::AllOf(testing::HasSubstr("a.ttf"), testing::HasSubstr(damaged.second))));
  }
}

}  // namespace
}  // namespace tessera
