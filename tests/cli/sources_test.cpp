#include "tests/cli/render_fixture.hpp"

namespace tessera {
namespace {

using testing::HasSubstr;

/// What follows from knowing the files that a scene reads.
class SceneSources : public RenderFixture {
 protected:
  void write_red(const std::string& name, std::uint8_t level) const {
    write_image(folder_ / name, {.width = 1, .height = 1, .rgba = {level, 0, 0, 255}});
  }

  /// Replaces any file of that name in one step.
  void link(const std::string& name, const std::string& target) const {
    std::filesystem::create_symlink(target, folder_ / "new-link");
    std::filesystem::rename(folder_ / "new-link", folder_ / name);
  }

  /// The texture fills each of the three frames.
  void write_shot(const std::string& texture) const {
    folder_.write("shot.json",
                  R"({"image": {"width": 4, "height": 4}, "animation": {"frames": 3}, "objects": [
        {"type": "quad", "space": "screen", "corners": [[0, 0], [4, 0], [4, 4], [0, 4]],
         "material": {"texture": {"file": ")" +
                      texture + R"("}}}]})");
  }

  int red_of(const std::string& file) const { return exists(file) ? read_image(folder_ / file).rgba[0] : -1; }

  const Words resumed_shot_{"shot.json", "-o", "out/#.png", "--resume", "--threads", "1"};
};

TEST_F(SceneSources, ResumeSeesThatLinksWereSwapped) {
  write_red("dark.png", 10);
  write_red("light.png", 200);
  write_shot("f#.png");
  link("f0.png", "dark.png");
  link("f1.png", "light.png");
  ASSERT_EQ(render(resumed_shot_).status, 0);
  link("f0.png", "light.png");
  link("f1.png", "dark.png");
  ASSERT_EQ(render(resumed_shot_).status, 0);
  EXPECT_EQ(red_of("out/0.png"), 200);
}

TEST_F(SceneSources, ResumeDistrustsFramesOfFootageThatChangedDuringTheRun) {
  for (const char* name : {"f0.png", "f1.png", "f2.png"}) write_red(name, 10);
  write_shot("f#.png");
  block("out/1.png");
  RunningProgram program(Words{tessera_program(), "render"} + resumed_shot_, folder_.path());
  ASSERT_TRUE(eventually([&] { return exists("out/0.png"); }));
  write_red("f2.png", 200);
  run_program({"cat", "out/1.png"}, folder_.path());
  EXPECT_THAT(program.wait().err, HasSubstr("footage changed"));
  ASSERT_EQ(red_of("out/2.png"), 200);

  std::filesystem::remove(folder_ / "out/1.png");
  write_red("f2.png", 10);
  EXPECT_EQ(summary_of(resumed_shot_)["skipped"], 1);
  EXPECT_EQ(red_of("out/2.png"), 10);
}

TEST_F(SceneSources, ABrokenInputKeepsItsAssetsFromBeingOverwritten) {
  write_red("art/wood 1.png", 10);
  folder_.write("art/a.mtl", "newmtl a\r\nmap_Kd -s 1 1 1 wood 1.png\r\n");
  folder_.write("art/a.obj", "mtllib a.mtl\nf 1 2 x\n");
  for (
      const char* text :
      {R"({"camra": {}, "objects": [{"type": "cube", "material": {"texture": {"file": "art/wood 1.png"}}}]})",
       R"({"objects": [{"type": "cube", "materal": {"texture": {"file": "art\/wo\u006fd 1.png"}}}]})",
       R"({"objects": [{"type: "cube" "material": {"texture": {"file": "art/wood #.png"}}}]})",
       R"({"objects": [{"type": "mesh", "file": "art/a.obj"}]})"}) {
    folder_.write("broken.json", text);
    EXPECT_THAT(render({"wall.json", "broken.json", "-o", "art/wood 1.png"}).err,
                HasSubstr("would overwrite"))
        << text;
    ASSERT_EQ(red_of("art/wood 1.png"), 10) << text;
  }
}

TEST_F(SceneSources, WatchSeesAGrowingSequenceAndARetargetedLink) {
  write_red("f0.png", 10);
  write_red("dark.png", 20);
  write_red("light.png", 200);
  write_shot("f#.png");
  const RunningProgram program(
      {tessera_program(), "render", "shot.json", "--frames", "1", "-o", "live.png", "--watch"},
      folder_.path());
  ASSERT_TRUE(eventually([&] { return red_of("live.png") == 10; }));
  link("f1.png", "dark.png");
  ASSERT_TRUE(eventually([&] { return red_of("live.png") == 20; }));
  link("f1.png", "light.png");
  EXPECT_TRUE(eventually([&] { return red_of("live.png") == 200; }));
}

TEST_F(SceneSources, WatchSeesAModelsMissingTextureAppear) {
  folder_.write("a.mtl", "newmtl a\nKd 1 1 1\nmap_Kd late.png\n");
  folder_.write("a.obj", "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
  const RunningProgram program(
      {tessera_program(), "render", "a.obj", "--size", "16x16", "-o", "live.png", "--watch"}, folder_.path());
  ASSERT_TRUE(eventually([&] { return exists("live.png"); }));
  const std::string untextured = pixels_of("live.png");
  write_red("textures/late.png", 200);
  EXPECT_TRUE(eventually([&] { return pixels_of("live.png") != untextured; }));
}

}  // namespace
}  // namespace tessera
