#include <clocale>
#include <random>

#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

using SceneSyntax = SceneTest;

constexpr std::string_view kCleanScene = R"({
  "image": {"width": 64, "background": "#ffffff"},
  "objects": [{"type": "cube", "name": "é😀", "scale": 0.5, "material": {"mapping": "inverse-quadratic"}}]
})";

std::string in_wide_units(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes +=
        {static_cast<char>(big_endian ? unit >> 8 : unit), static_cast<char>(big_endian ? unit : unit >> 8)};
  }
  return bytes;
}

TEST_F(SceneSyntax, FilesAsPeopleSaveThemReadAsTheCleanOne) {
  const std::u16string wide =
      uR"({"image": {"width": 64, "background": "#ffffff"}, "objects": [{"type": "cube",
      "name": "é😀", "scale": 0.5, "material": {"mapping": "inverse-quadratic"}}]})";
  const std::string untidy =
      "// caf\xe9\r\n{\"image\": {\"width\": 64.0, /* , */ \"background\": \"#FFF\",},\r\n\t\"$schema\": "
      "\"a//b\",\r\n"
      R"("objects": [{"type": "Cube", "name": "\u00e9\ud83d\ude00", "scale": 5E-1, )"
      "\"material\": {\"mapping\": \"Inverse_Quadratic\"}}, // last\r],}\r\n";
  for (const std::string& text :
       {std::string(kCleanScene), "\xef\xbb\xbf" + std::string(kCleanScene),
        in_wide_units(u"\ufeff" + wide, false), in_wide_units(u"\ufeff" + wide, true),
        in_wide_units(wide, false), in_wide_units(wide, true), untidy}) {
    const Scene scene = load(text);
    const Snapshot snapshot = scene.snapshot(0, warnings);
    EXPECT_EQ(scene.image().width, 64);
    EXPECT_EQ(scene.image().background, Color(1));
    EXPECT_EQ(scene.name_of(0), "é😀");
    EXPECT_EQ(snapshot.instances.at(0).to_world[0][0], 0.5);
    EXPECT_EQ(snapshot.materials.at(0).mapping, Mapping::kInverseQuadratic);
  }
  EXPECT_THAT(warned, IsEmpty());
}

TEST_F(SceneSyntax, ADecimalCommaLocaleHasNoEffect) {
  struct DecimalComma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
  };
  const std::locale before = std::locale::global(std::locale(std::locale(), new DecimalComma));
  std::setlocale(LC_NUMERIC, "de_DE.UTF-8");
  const std::string json = load(kCleanScene).to_json();
  std::locale::global(before);
  EXPECT_THAT(json, HasSubstr(R"("scale": 0.5)"));
}

TEST_F(SceneSyntax, FaultsNameTheLineAndCause) {
  const std::string rows[][3] = {
      {"", ":1:1:", "the file is empty"},
      {" // nothing\n", ":2:1:", "the file is empty"},
      {"{\n\"objects\": [{\"name\": \"caf\xe9\"}]}", ":2:26:", "not UTF-8"},
      {"{\"objects\": [],\n \"objects\": []}", ":2:2:", "\"objects\" is repeated"},
      {"{\"objects\": [], \"materials\": {\"a\": {},\n\"a\": {}}}", ":2:1:", "\"a\" is repeated"},
      {"{\"objects\": [],\r\n\"image\": {\"width\": \"64\"}}", ":2:20:", "remove the quotes"},
      {"{\"objects\": []\n \"image\": {}}", ":2:2:", "comma"},
      {"{'objects': []}", ":1:2:", "double quotes"},
      {"{\"objects\": [NaN]}", ":1:14:", "finite"},
      {"{\"objects\": [1e999]}", ":1:14:", "too large"},
      {"{\"objects\": [\"C:\\models\"]}", ":1:17:", "backslash"},
      {"{\"objects\": [\"\\ud800\\u0041\"]}", ":1:", "no character"},
      {"{\"objects\": [,]}", ":1:14:", "expected a value"},
      {"{\"objects\": []} }", ":1:17:", "more text"},
      {"{\"objects\": []} /* ", ":1:17:", "never ends"},
      {"[]", ":1:1:", "expected an object"},
      {"{}", ":1:1:", "\"objects\" is missing"},
      {std::string(100'000, '['), ":1:", "nesting is too deep"},
      {"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n", "", "LFS"},
  };
  for (const auto& [text, place, cause] : rows) {
    EXPECT_THAT(error_of(text), AllOf(HasSubstr("scene.json" + place), HasSubstr(cause)))
        << text.substr(0, 80);
  }
}

TEST_F(SceneSyntax, AMessageShowsTheLineACaretAndASuggestion) {
  EXPECT_EQ(error_of("{\"objects\": [],\n\t\"materials\": {\"é/\": {\"mapping\": \"inverse-quadric\"}}}"),
            (folder / "scene.json").string() +
                ":2:34: error: unknown mapping \"inverse-quadric\" at /materials/é~1/mapping\n"
                "    2 |  \"materials\": {\"é/\": {\"mapping\": \"inverse-quadric\"}}}\n"
                "      |                                  ^ did you mean \"inverse-quadratic\"?");
}

TEST_F(SceneSyntax, LongLinesAreShortenedAndControlCharactersHidden) {
  const std::string padding(5000, ' ');
  const std::string message = error_of("{" + padding + R"("\u001b[2J": 1,)" + padding + R"("objects": []})");
  EXPECT_LT(message.size(), 700);
  EXPECT_THAT(message, AllOf(HasSubstr(":1:5002:"), HasSubstr("| ..."), Not(HasSubstr("\x1b"))));
}

TEST_F(SceneSyntax, EveryTruncationIsAnError) {
  const std::string text =
      R"(/* a */ {"objects": [{"type": "cube", "name": "é\u00e9\n", "scale": -1.5e+0, "visible": true}]})";
  ASSERT_EQ(error_of(text), "");
  for (std::size_t size = 0; size < text.size(); ++size) {
    EXPECT_THAT(error_of(text.substr(0, size)), HasSubstr("scene.json:1:")) << size;
  }
}

TEST_F(SceneSyntax, ADamagedSceneLoadsWithFiniteNumbersOrIsAnError) {
  const std::string text = R"({"animation": {"frames": 9}, "camera": {"fov": {"keys": [[0, 20], [8, 60]]}},
    "objects": [{"type": "group", "scale": 2, "children": [{"type": "mesh", "vertices": [[0, 0, 0], [1, 0, 0], [0, 1, 0]],
    "faces": [[0, 1, 2]], "material": {"color": [1, 0, 0], "texture": {"checker": {"cells": 600}}}}]}]})";
  constexpr std::string_view kPieces[] = {"0",  "-1",   "1e18", "1e-300",   "[]",
                                          "{}", "null", "\"\"", "[0, 0, 0]"};
  std::mt19937 random(1);
  int loaded = 0;
  for (int round = 0; round < 200; ++round) {
    std::string damaged = text;
    for (int edit = 0; edit <= round % 2; ++edit) {
      const std::size_t at = damaged.find_first_of("0123456789", random() % damaged.size());
      if (at != std::string::npos) damaged.replace(at, 1, kPieces[random() % std::size(kPieces)]);
    }
    try {
      const Camera camera = snap(damaged, 4).camera;
      EXPECT_TRUE(std::isfinite(glm::length(camera.eye) + camera.span + camera.near)) << damaged;
      ++loaded;
    } catch (const Error& error) {
      EXPECT_THAT(error.what(), HasSubstr("scene.json"));
    }
  }
  EXPECT_GT(loaded, 10);
}

}  // namespace
}  // namespace tessera
