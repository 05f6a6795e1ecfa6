#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "core/image/codecs.hpp"
#include "tests/support/pictures.hpp"
#include "tests/support/run_program.hpp"

namespace tessera {
namespace {

using testing::HasSubstr;

class ToolCommands : public testing::Test {
 protected:
  ToolCommands() {
    write_image(folder / "red.png", plain_image(8, 8, {255, 0, 0, 255}));
    write_image(folder / "photo.png", plain_image(30, 20, {0, 0, 255, 255}));
    folder.write("plain.json", R"({"image": {"width": 32, "height": 18}, "objects": [{"type": "cube"}]})");
    folder.write("floor.json", R"({"image": {"width": 64, "height": 32}, "objects": [
        {"type": "quad", "space": "screen", "corners": [[24, 0], [40, 0], [64, 32], [0, 32]],
         "material": {"texture": {"file": "red.png"}}}]})");
  }

  ProgramResult tessera(const std::vector<std::string>& words) const {
    return run_tessera(words, folder.path());
  }

  ProgramResult warp(std::vector<std::string> words) const {
    words.insert(words.begin(),
                 {"warp", "--corners", "-4,2", "20,2", "20,12", "-4,12", "-o", "out.png", "red.png"});
    return tessera(words);
  }

  TempFolder folder;
};

TEST_F(ToolCommands, WarpChoosesItsCanvas) {
  struct Case {
    std::vector<std::string> words;
    int width, height;
    Rgba top_right;
  };
  for (const Case& one : std::vector<Case>{
           {{}, 20, 12, {0, 0, 0, 0}},
           {{"--size", "40x30", "--background", "#0f0"}, 40, 30, {0, 255, 0, 255}},
           {{"--onto", "photo.png", "--mapping", "Inverse_Quadratic"}, 30, 20, {0, 0, 255, 255}},
           {{"--rectify"}, 24, 10, {0, 0, 0, 0}}}) {
    ASSERT_EQ(warp(one.words).err, "");
    const Image image = read_image(folder / "out.png");
    EXPECT_EQ(std::pair(image.width, image.height), std::pair(one.width, one.height));
    EXPECT_EQ(pixel_of(image, image.width - 1, 0), one.top_right);
    EXPECT_EQ(pixel_of(image, 6, 4), (Rgba{255, 0, 0, 255}));
  }
}

TEST_F(ToolCommands, WarpWritesEachFormat) {
  for (const auto& [name, magic] : {std::pair{"a.jpg", "\xff\xd8"}, {"a.BMP", "BM"}, {"a.tga", ""}}) {
    ASSERT_EQ(warp({"--onto", "photo.png", "-o", name}).status, 0);
    EXPECT_TRUE(file_text(folder / name).starts_with(magic));
    EXPECT_NEAR(pixel_of(read_image(folder / name), 6, 6)[0], 255, 12);
  }
}

TEST_F(ToolCommands, RefusalsNameTheCauseAndWriteNothing) {
  const std::string photo = file_text(folder / "photo.png");
  for (const auto& [result, says] : std::vector<std::pair<ProgramResult, std::string>>{
           {warp({"--corners", "0,0", "9,0", "0,9", "9,9"}), "crosses itself"},
           {tessera({"warp", "red.png", "--corners", "0,0", "9,0", "-o", "out.png"}), "expected four points"},
           {warp({"--onto", "photo.png", "-o", "./photo.png"}), "would overwrite the input"},
           {warp({"--onto", "photo.png", "--size", "9x9"}), "do not apply"},
           {warp({"--onto", "photo.png", "--rectify"}), "needs no other photo"},
           {warp({"--onto", "absent.png"}), "absent.png"},
           {warp({"--size", "0x9"}), "such as 1920x1080"},
           {warp({"--size", "99999x9"}), "too large"},
           {warp({"--mapping", "cubic"}), "inverse-quadratic"},
           {warp({"-o", "out.gif"}), "must end in"},
           {tessera({"mappings", "plain.json", "-o", "out.png"}), "no texture is in view"},
           {tessera({"mappings", "floor.json", "-o", "red.png"}), "would overwrite the input"},
           {tessera({"mappings", "floor.json", "--frame", "1"}), "there is no frame 1"},
           {tessera({"mappings", "floor.json", "--mapping", "affine"}), "--mapping"}}) {
    EXPECT_EQ(result.status, 2) << says;
    EXPECT_THAT(result.err, HasSubstr(says));
  }
  EXPECT_FALSE(std::filesystem::exists(folder / "out.png"));
  EXPECT_EQ(file_text(folder / "photo.png"), photo);
}

TEST_F(ToolCommands, MappingsTellsCellsFromTexelsAndSaysWhatBecomesOfTriangles) {
  folder.write("checker.json", R"({"image": {"width": 32, "height": 18},
      "objects": [{"type": "cube", "material": {"texture": {"checker": {}}}}]})");
  const std::string table = tessera({"mappings", "checker.json"}).out;
  EXPECT_THAT(table, HasSubstr("cell is 128 texels wide"));
  EXPECT_THAT(table, HasSubstr("one point per checker cell"));
  EXPECT_THAT(table, HasSubstr("Triangles fall back on affine"));
  EXPECT_THAT(tessera({"mappings", "floor.json"}).out, HasSubstr("one point per texel:"));
}

TEST_F(ToolCommands, MappingsDrawsFourPicturesAndGivesItsFigures) {
  const auto json =
      nlohmann::json::parse(tessera({"mappings", "floor.json", "-o", "sheet.png", "--json"}).out);
  EXPECT_EQ(json["mappings"][3]["name"], "affine");
  // Sides of 1 to 4 put perspective at most (√4 - 1) / (√4 + 1) of the 8 texels from the bilinear blend.
  EXPECT_NEAR(json["mappings"][1]["worst_error"].get<double>(), 8.0 / 3, 0.01);
  EXPECT_NEAR(json["raw_forward"]["holes"].get<double>(), 1 - 64.0 / (40 * 32), 0.005);

  const Image sheet = read_image(folder / "sheet.png");
  int red_runs = 0;
  const auto is_red = [&](int x) { return pixel_of(sheet, x, sheet.height / 4) == Rgba{255, 0, 0, 255}; };
  for (int x = 1; x < sheet.width; ++x) red_runs += is_red(x) && !is_red(x - 1) ? 1 : 0;
  EXPECT_EQ(red_runs, 4);

  EXPECT_THAT(tessera({"mappings", "floor.json", "-o", "again.png", "--threads", "3"}).out,
              HasSubstr("forward-bilinear"));
  EXPECT_TRUE(read_image(folder / "again.png").rgba == sheet.rgba);
}

}  // namespace
}  // namespace tessera
