#include <cstring>

#include "tests/cli/render_fixture.hpp"

namespace tessera {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

using Render = RenderFixture;

TEST_F(Render, WritesStillsAndAnimationsToTheirDefaultPlaces) {
  ASSERT_EQ(render({"wall.json", "slide.json"}).status, 0);
  EXPECT_EQ(files_below(folder_ / "renders").size(), 1 + kSlideFrames);
  EXPECT_EQ(pixels_of("renders/wall.png").substr(0, 4), std::string("\0\xff\0\xff", 4));
  EXPECT_TRUE(pixels_of("renders/slide/0011.png") == slide_pixels(11));
}

TEST_F(Render, StreamsFramesInOrderOnAnyNumberOfThreads) {
  std::string expected;
  for (const int frame : {0, 3, 5, 7, 9, 11}) expected += slide_pixels(frame);
  for (const char* threads : {"1", "2", "7"}) {
    const ProgramResult result = render(
        {"slide.json", "--frames", "3-11x2,0", "-o", "-", "--format", "raw", "--threads", threads, "-q"});
    EXPECT_EQ(result.err, "");
    EXPECT_TRUE(result.out == expected) << threads;
  }
}

TEST_F(Render, TheExtensionPicksTheFormat) {
  for (const auto& [name, start] : std::map<std::string, std::string>{
           {"a.PNG", "\x89PNG"}, {"a.jpg", "\xff\xd8"}, {"a.bmp", "BM"}, {"a.tga", std::string(2, '\0')}}) {
    ASSERT_EQ(render({"wall.json", "-o", name}).status, 0);
    EXPECT_TRUE(file_text(folder_ / name).starts_with(start)) << name;
    EXPECT_NEAR(read_image(folder_ / name).rgba[1], 255, 2) << name;
  }
}

TEST_F(Render, WritesPassesAsNumbersAndForTheEye) {
  ASSERT_EQ(
      render({"wall.json", "--pass", "depth=d.pfm", "--pass", "id={name}.exr", "--pass", "normal=n#.png"})
          .status,
      0);
  const std::string depths = file_text(folder_ / "d.pfm");
  ASSERT_TRUE(depths.starts_with("Pf\n32 16\n"));
  float depth = 0;
  std::memcpy(&depth, &depths[depths.size() - sizeof depth], sizeof depth);
  EXPECT_NEAR(depth, 5, 1e-4);
  EXPECT_TRUE(file_text(folder_ / "wall.exr").starts_with("\x76\x2f\x31\x01"));
  EXPECT_EQ(pixels_of("n0.png").substr(0, 4), "\x80\x80\xff\xff");
}

TEST_F(Render, RefusesWrongUsageBeforeWritingAnything) {
  const Words before = files_below(folder_.path());
  const std::string paint = file_text(folder_ / "paint.png");
  const std::vector<std::pair<Words, std::string>> cases{
      {{"slide.json", "-o", "one.png"}, "12 frames cannot go into the one file"},
      {{"slide.json", "--pass", "depth=one.pfm"}, "12 frames cannot go into the one file"},
      {{"slide.json", "--frames", "12"}, "frames 0-11"},
      {{"slide.json", "--frames", "0", "-o", "./sub/../paint.png"}, "would overwrite"},
      {{"slide.json", "--frames", "0", "--pass", "id=paint.png"}, "would overwrite"},
      {{"wall.json", "slide.json", "--frames", "0", "-o", "same.png"}, "both wall.json and slide.json"},
      {{"wall.json", "-o", "a.png", "--pass", "id=a.png"}, "two outputs"},
      {{"wall.json", "-o", "a.tiff"}, "cannot tell the format"},
      {{"wall.json", "-o", "a.png", "--format", "raw"}, "does not fit"},
      {{"wall.json", "-o", "-"}, "--format"},
      {{"wall.json", "-o", "-", "--format", "raw", "--json"}, "--json"},
      {{"wall.json", "-o", "a####.mp4"}, "frame number"},
      {{"wall.json", "-o", "a.mp4", "--resume"}, "--resume"},
      {{"wall.json", "-o", "a.mp4", "--shard", "1/2"}, "--shard"},
      {{"wall.json", "--pass", "speed=a.pfm"}, "depth, distance"},
      {{"wall.json", "--threads", "0"}, "--threads"},
      {{"wall.json", "--simd", "mmx"}, "--simd"},
      {{"wall.json", "--size", "big"}, "--size"},
      {{"wall.json", "--colour"}, "--colour"},
      {{"missing.json"}, "missing.json"}};
  for (const auto& [words, message] : cases) {
    const ProgramResult result = render(words);
    EXPECT_EQ(result.status, 2) << message;
    EXPECT_THAT(result.err, HasSubstr(message));
    EXPECT_EQ(files_below(folder_.path()), before) << message;
  }
  EXPECT_EQ(file_text(folder_ / "paint.png"), paint);
}

TEST_F(Render, NeverOverwritesTheAssetOfAnotherInput) {
  std::filesystem::rename(folder_ / "wall.json", folder_ / "paint.json");
  const ProgramResult result = render({"paint.json", "slide.json", "--frames", "0", "-o", "{name}.png"});
  EXPECT_EQ(result.status, 2);
  EXPECT_EQ(read_image(folder_ / "paint.png").width, 1);
}

TEST_F(Render, OneBadInputDoesNotStopTheOthers) {
  const std::string wall = file_text(folder_ / "wall.json");
  folder_.write("in/bad.json", "{");
  folder_.write("in/caf\xe9 #.json", wall);
  folder_.write("in/deep/last.JSON", wall);
  folder_.write("in/notes.txt", "");
  folder_.write("in/.hidden.json", "");
  const ProgramResult result = render({"in", "-o", "out/{name}.png", "--json"});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("1 of 3 inputs failed:\n  in/bad.json"));
  EXPECT_THAT(files_below(folder_ / "out"), ElementsAre("caf\xe9 #.png", "deep/last.png"));
  const auto summary = nlohmann::json::parse(result.out);
  EXPECT_EQ(summary["failed"], 1);
  EXPECT_EQ(summary["inputs"][0]["status"], "failed");
  EXPECT_EQ(summary["files"][1], "out/deep/last.png");
}

TEST_F(Render, JsonTellsWhatWasReallyUsed) {
  const auto summary = summary_of({"slide.json", "--frames", "1-3", "--simd", "portable", "--threads", "1"});
  EXPECT_EQ(summary["frames"], 3);
  EXPECT_EQ(summary["files"].size(), 3);
  EXPECT_EQ(summary["simd"], "portable");
  EXPECT_EQ(summary["threads_used"], 1);
  for (const char* stage : {"total", "load", "shade", "encode", "write"})
    EXPECT_GT(summary["seconds"][stage], 0) << stage;
}

TEST_F(Render, JsonGivesPathsAsTheyWereTyped) {
  const auto json = summary_of({".//wall.json", "-o", "out//a.png"});
  EXPECT_EQ(json["inputs"][0]["input"], ".//wall.json");
  EXPECT_EQ(json["inputs"][0]["output"], "out//a.png");
}

TEST_F(Render, UsesOnlyTheCoresItMayRunOn) {
  const ProgramResult result =
      bash("taskset -c " + std::to_string(sched_getcpu()) + R"( "$0" render wall.json --json)");
  EXPECT_EQ(nlohmann::json::parse(result.out)["threads"], 1);
}

TEST_F(Render, WarnsOnceOfAQuadThatFallsBackAndStrictMakesThatAnError) {
  folder_.write("floor.json", R"({
    "image": {"width": 32, "height": 16}, "animation": {"frames": 6},
    "camera": {"position": {"keys": [[0, [0, 1, 9]], [2, [0, 1, 1]]], "ease": "step"}, "rotate": [0, 0, 0]},
    "objects": [{"type": "quad", "name": "floor", "corners": [[-4, 0, -4], [4, 0, -4], [4, 0, 4], [-4, 0, 4]],
                 "material": {"mapping": "inverse-quadratic", "texture": {"file": "paint.png"}}}]})");
  const auto warnings = summary_of({"floor.json", "--threads", "4"})["warnings"];
  ASSERT_EQ(warnings.size(), 1);
  EXPECT_THAT(warnings[0].get<std::string>(), testing::ContainsRegex("frame 2.*floor"));

  EXPECT_EQ(render({"floor.json", "--strict", "--threads", "4", "-o", "strict/#.png"}).status, 2);
  EXPECT_THAT(files_below(folder_ / "strict"), ElementsAre("0.png", "1.png"));
}

TEST_F(Render, APrintedSceneGivesTheSamePixelsAsItsModel) {
  folder_.write("model.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 3 4\n");
  const Words model{"model.obj", "--size", "24x24", "--yaw", "-20", "--turntable", "2"};
  folder_.write("printed.json", render(model + Words{"--print-scene"}).out);
  const Words raw{"-o", "-", "--format", "raw"};
  const std::string frames = render(model + raw).out;
  EXPECT_EQ(frames.size(), 2 * 24 * 24 * 4);
  EXPECT_TRUE(render(Words{"printed.json"} + raw).out == frames);
}

TEST_F(Render, AFailedWriteIsAnErrorAndHarmsNoFile) {
  folder_.write("old.bmp", "precious");
  const ProgramResult limited = bash(R"(ulimit -f 1; "$0" render wall.json -o old.bmp)");
  EXPECT_EQ(limited.status, 2);
  EXPECT_THAT(limited.err, HasSubstr("old.bmp: error: cannot write"));
  EXPECT_EQ(file_text(folder_ / "old.bmp"), "precious");

  EXPECT_THAT(bash(R"("$0" render wall.json -o - --format raw >/dev/full)").err, HasSubstr("No space left"));
  EXPECT_THAT(render({"wall.json", "-o", "old.bmp/a.png"}).err, HasSubstr("cannot make the folder"));
}

TEST_F(Render, AClosedPipeEndsTheRunQuietly) {
  const ProgramResult result =
      bash(R"("$0" render slide.json --set /animation/frames=1000000 -o - --format raw | head -c 4)");
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.err, "");
}

TEST_F(Render, RunningOutOfMemoryIsAMessage) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "AddressSanitizer cannot run under a limit on address space";
#endif
  const ProgramResult result =
      bash(R"(ulimit -v 600000; "$0" render wall.json --size 16384x16384 --threads 1)");
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("wall.json: error: out of memory"));
}

TEST_F(Render, ColoursOnlyATerminalAndHonoursNoColor) {
  TESSERA_NEEDS(has_program("script"), "the script program");
  const std::string on_terminal =
      R"(TERM=xterm program=$0 script -qc '"$program" render missing.json' /dev/null)";
  EXPECT_THAT(bash("NO_COLOR= " + on_terminal).out, HasSubstr("\x1b[1;31merror:"));
  EXPECT_THAT(bash("NO_COLOR=1 " + on_terminal).out,
              testing::AllOf(HasSubstr("error:"), Not(HasSubstr("\x1b"))));
  EXPECT_THAT(render({"missing.json"}).err, Not(HasSubstr("\x1b")));
}

using JsonOutput = RenderFixture;

TEST_F(JsonOutput, IsOneDocumentAfterAnyFailure) {
  for (const Words& words : {Words{"compare", ".", "nope"},
                             {"compare", "paint.png", "paint.png", "--junit", "paint.png/nope.xml"},
                             {"farm", "nope.json", "-o", "##.png", "--jobs", "2"},
                             {"render", "wall.json", "--shard", "nope"},
                             {"info", "nope.json"},
                             {"validate", "wall.json", "--nope"}}) {
    const ProgramResult result = run_tessera(words + Words{"--json"}, folder_.path());
    EXPECT_EQ(result.status, 2) << words[0];
    EXPECT_THAT(nlohmann::json::parse(result.out).dump(), HasSubstr("nope")) << words[0];
  }
}

}  // namespace
}  // namespace tessera
