#include <list>

#include "tests/cli/render_fixture.hpp"

namespace tessera {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Resume : public RenderFixture {
 protected:
  const Words slide_{"slide.json", "-o", "out/##.png"};
  const Words resumed_ = slide_ + Words{"--resume"};
};

TEST_F(Resume, GoesOnAfterEachKindOfSignal) {
  for (const int signal : {SIGINT, SIGTERM, SIGKILL}) {
    std::filesystem::remove_all(folder_ / "out");
    block("out/05.png");
    RunningProgram program(Words{tessera_program(), "render", "--threads", "1"} + slide_, folder_.path());
    ASSERT_TRUE(eventually([&] { return exists("out/04.png"); }));
    program.send(signal);
    const ProgramResult stopped = program.wait();
    EXPECT_EQ(stopped.status, 128 + signal);
    EXPECT_EQ(stopped.err.find("--resume") != std::string::npos, signal != SIGKILL);

    std::filesystem::remove(folder_ / "out/05.png");
    EXPECT_EQ(summary_of(resumed_)["skipped"], 5);
    expect_whole_slide("out");
  }
}

TEST_F(Resume, MendsARunKilledWhileItReplacedOlderFrames) {
  for (const int frame : {0, 2, 6}) {
    ASSERT_EQ(render(slide_ + Words{"--background", "#fff"}).status, 0);
    const std::string watched = "out/" + frame_name(frame);
    RunningProgram program(Words{tessera_program(), "render", "--threads", "3"} + resumed_, folder_.path());
    ASSERT_TRUE(eventually([&] { return pixels_of(watched) == slide_pixels(frame); }));
    program.send(SIGKILL);
    program.wait();
    EXPECT_GT(summary_of(resumed_)["skipped"], frame);
    expect_whole_slide("out");
  }
}

TEST_F(Resume, RendersOnlyFramesThatAreMissingDamagedOrMisplaced) {
  ASSERT_EQ(render(slide_).status, 0);
  std::filesystem::remove(folder_ / "out/01.png");
  std::filesystem::resize_file(folder_ / "out/03.png", 80);
  folder_.write("out/07.png", file_text(folder_ / "out/08.png"));
  folder_.write("out/.09.png.tessera-draft", "left by a killed run");
  EXPECT_THAT(summary_of(resumed_)["files"].get<Words>(),
              ElementsAre("out/01.png", "out/03.png", "out/07.png"));
  expect_whole_slide("out");
}

TEST_F(Resume, GoesByContentsAndSettings) {
  ASSERT_EQ(render(slide_).status, 0);
  paint({255, 0, 0, 255});
  EXPECT_EQ(summary_of({folder_ / "slide.json", "-o", "out/%02d.png", "--resume", "--threads", "3", "--simd",
                        "portable"})["frames"],
            0);

  const auto saved = std::filesystem::last_write_time(folder_ / "paint.png");
  paint({0, 255, 0, 255});
  std::filesystem::last_write_time(folder_ / "paint.png", saved);
  EXPECT_EQ(summary_of(resumed_)["frames"], kSlideFrames);

  std::string scene = file_text(folder_ / "slide.json");
  folder_.write("slide.json", scene.replace(scene.find("#00f"), 4, "#00e"));
  EXPECT_EQ(summary_of(resumed_)["frames"], kSlideFrames);

  Words changed = resumed_;
  for (const Words& setting : {Words{"--samples", "1"},
                               {"--size", "16x8"},
                               {"--set", "/image/exposure=1"},
                               {"--mapping", "affine"}}) {
    changed = changed + setting;
    EXPECT_EQ(summary_of(changed)["frames"], kSlideFrames) << setting[0];
  }
}

TEST_F(Resume, HoldsPassesToTheSameStandard) {
  const Words with_pass = resumed_ + Words{"--pass", "uv=uv/##.pfm"};
  ASSERT_EQ(render(slide_).status, 0);
  EXPECT_EQ(summary_of(with_pass)["frames"], kSlideFrames);
  std::filesystem::resize_file(folder_ / "uv/02.pfm", 100);
  EXPECT_THAT(summary_of(with_pass)["files"].get<Words>(), ElementsAre("uv/02.pfm", "out/02.png"));
}

TEST_F(Resume, ShardsSideBySideAddUpToOneRun) {
  std::list<RunningProgram> shards;
  for (const char* shard : {"1/3", "2/3", "3/3"}) {
    shards.emplace_back(Words{tessera_program(), "render", "--json", "--shard", shard} + slide_,
                        folder_.path());
  }
  for (RunningProgram& shard : shards) EXPECT_EQ(nlohmann::json::parse(shard.wait().out)["frames"], 4);
  expect_whole_slide("out");
  EXPECT_EQ(summary_of(resumed_)["skipped"], kSlideFrames);
  EXPECT_EQ(summary_of(slide_ + Words{"--shard", "13/13"})["frames"], 0);
}

using Watch = RenderFixture;

TEST_F(Watch, FollowsTheSceneAndItsAssetsAndOutlivesMistakes) {
  const std::string scene = file_text(folder_ / "slide.json");
  std::filesystem::remove(folder_ / "paint.png");
  RunningProgram program(
      {tessera_program(), "render", "slide.json", "--frames", "0", "-o", "live.png", "--watch"},
      folder_.path());
  const auto says = [&](const char* text) {
    return eventually([&] { return program.err_so_far().find(text) != std::string::npos; });
  };
  const auto shows_red = [&](int level) {
    return eventually(
        [&] { return exists("live.png") && read_image(folder_ / "live.png").rgba[0] == level; });
  };
  ASSERT_TRUE(says("paint.png"));
  paint({10, 0, 0, 255});
  ASSERT_TRUE(shows_red(10));
  paint({20, 0, 0, 255});
  ASSERT_TRUE(shows_red(20));
  folder_.write("slide.json", R"({"objcts": []})");
  ASSERT_TRUE(says("objcts"));
  paint({30, 0, 0, 255});
  folder_.write("slide.json", scene);
  ASSERT_TRUE(shows_red(30));
  program.send(SIGINT);
  EXPECT_THAT(program.wait().err, HasSubstr("Stopped watching"));
}

}  // namespace
}  // namespace tessera
