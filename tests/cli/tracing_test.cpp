#include "tests/cli/render_fixture.hpp"

namespace tessera {
namespace {

class Tracing : public RenderFixture {
 protected:
  Tracing() {
    // `metallic` without `pbr` gets a warning, which tells a test that the program is under way.
    folder_.write("floor.json", R"({
      "image": {"width": 32, "height": 16}, "camera": {"position": [0, 5, 1]},
      "lights": [{"type": "directional", "direction": [0, -1, 0]}],
      "objects": [{"type": "plane", "scale": 50, "material": {"metallic": 1}}]})");
  }

  const Words traced_{"floor.json", "-o", "out/floor.png", "--lighting", "traced"};
};

TEST_F(Tracing, TheSummaryCountsRaysAndTimesTheirStages) {
  EXPECT_EQ(summary_of({"floor.json", "-o", "floor.png"})["rays"], 0);
  for (const int subframes : {4, 16}) {
    const nlohmann::json summary = summary_of(traced_ + Words{"--subframes", std::to_string(subframes)});
    // Each point sends one ray to the lamp, and at most one to the empty sky.
    EXPECT_GE(summary["rays"], 32 * 16 * subframes);
    EXPECT_LE(summary["rays"], 2 * 32 * 16 * subframes);
    for (const char* stage : {"trees", "trace", "ground", "denoise"})
      EXPECT_TRUE(summary["seconds"].contains(stage)) << stage;
  }
  EXPECT_GT(summary_of({"floor.json", "-o", "floor.png", "--set", "/objects/0/type=cube", "--set",
                        "/objects/0/scale=1", "--ground"})["rays"],
            0);
}

TEST_F(Tracing, AnInterruptedStillLeavesNoFile) {
  RunningProgram program(
      Words{tessera_program(), "render", "--size", "640x480", "--subframes", "4096"} + traced_,
      folder_.path());
  ASSERT_TRUE(eventually([&] { return program.err_so_far().find("metallic") != std::string::npos; }));
  // The outcome is the same without this pause, which only lets the signal fall among the subframes.
  std::this_thread::sleep_for(std::chrono::milliseconds(200));
  program.send(SIGINT);
  EXPECT_EQ(program.wait().status, 128 + SIGINT);
  EXPECT_THAT(files_below(folder_.path()),
              testing::ElementsAre("floor.json", "paint.png", "slide.json", "wall.json"));
}

}  // namespace
}  // namespace tessera
