#include "tests/cli/render_fixture.hpp"

namespace tessera {
namespace {

using testing::HasSubstr;

class Video : public RenderFixture {
 protected:
  nlohmann::json probe(const std::string& file) const {
    const Words words{"ffprobe", "-v", "error", "-count_frames", "-show_streams", "-of", "json", file};
    return nlohmann::json::parse(run_program(words, folder_.path()).out)["streams"][0];
  }

  /// The frames as RGBA.
  std::string decode(const Words& input) const {
    return run_program(
               Words{"ffmpeg", "-v", "error"} + input + Words{"-f", "rawvideo", "-pix_fmt", "rgba", "-"},
               folder_.path())
        .out;
  }
};

TEST_F(Video, HasTheFramesRateAndColoursAtAnOddSize) {
  TESSERA_NEEDS(has_program("ffprobe"), "ffmpeg");
  const std::vector<std::pair<std::string, std::string>> cases{
      {".mp4", "h264"}, {".webm", "vp9"}, {".gif", "gif"}, {".apng", "apng"}, {".y4m", "rawvideo"}};
  for (const auto& [extension, codec] : cases) {
    SCOPED_TRACE(extension);
    const std::string name = "-it's $a: 5%" + extension;
    const ProgramResult result =
        render({"slide.json", "--size", "65x33", "--background", "#c86432", "--output=" + name});
    ASSERT_EQ(result.status, 0) << result.err;
    const nlohmann::json stream = probe("./" + name);
    EXPECT_EQ(stream["codec_name"], codec);
    EXPECT_EQ(stream["nb_read_frames"], "12");
    EXPECT_EQ(stream["r_frame_rate"], "25/1");
    EXPECT_EQ(stream["width"], extension == ".mp4" ? 66 : 65);
    if (extension == ".mp4" || extension == ".webm") {
      EXPECT_EQ(stream["color_space"], "bt709");
      EXPECT_EQ(stream["color_range"], "tv");
      EXPECT_EQ(stream.value("color_primaries", ""), "bt709");
      EXPECT_EQ(stream.value("color_transfer", ""), "iec61966-2-1");
    }
    // The last pixel is background, in the padding too.
    const std::string frames = decode({"-i", "./" + name});
    ASSERT_FALSE(frames.empty());
    const std::vector<std::uint8_t> last(frames.end() - 4, frames.end());
    EXPECT_NEAR(last[0], 200, 4);
    EXPECT_NEAR(last[1], 100, 4);
    EXPECT_NEAR(last[2], 50, 4);
  }
}

/// ffmpeg 7 and later ignore the options. This holds where only an older one is installed.
TEST_F(Video, TheFramesThemselvesAreTagged) {
  for (const std::string name : {"a.mp4", "a.webm"}) {
    run_program(with_fake("ffmpeg", R"(echo "$@" >words)") + Words{"render", "slide.json", "-o", name},
                folder_.path());
    EXPECT_THAT(file_text(folder_ / "words"),
                testing::ContainsRegex("setparams=[^ ]*color_primaries=bt709:color_trc=iec61966-2-1"));
  }
}

TEST_F(Video, TheManualsPipeKeepsItsColoursAtHdSize) {
  TESSERA_NEEDS(has_program("ffprobe"), "ffmpeg");
  const std::string manual = file_text(TESSERA_SOURCE_DIR "/docs/batch.md");
  const std::size_t start = manual.find("--format y4m |");
  ASSERT_NE(start, std::string::npos);
  const std::string recipe = manual.substr(start, manual.find("\n```", start) - start);
  const ProgramResult result =
      bash(R"("$0" render slide.json --frames 0 --size 1280x720 --background '#20c040' -o - )" + recipe);
  ASSERT_EQ(result.status, 0) << result.err;

  const std::string file = recipe.substr(recipe.rfind(' ') + 1);
  EXPECT_EQ(probe(file).value("color_space", ""), "bt709");
  // As a browser reads HD, with or without tags.
  const std::string frame =
      decode({"-i", file, "-vf", "scale=in_color_matrix=bt709:flags=accurate_rnd+full_chroma_int"});
  ASSERT_FALSE(frame.empty());
  const std::vector<std::uint8_t> last(frame.end() - 4, frame.end());
  EXPECT_NEAR(last[0], 0x20, 4);
  EXPECT_NEAR(last[1], 0xc0, 4);
  EXPECT_NEAR(last[2], 0x40, 4);
}

TEST_F(Video, LosslessFormatsKeepEveryPixel) {
  TESSERA_NEEDS(has_program("ffmpeg"), "ffmpeg");
  std::string expected;
  for (int frame = 0; frame < kSlideFrames; ++frame) expected += slide_pixels(frame);
  ASSERT_EQ(render({"slide.json", "-o", "a.apng"}).status, 0);
  EXPECT_TRUE(decode({"-i", "a.apng"}) == expected);
  folder_.write("stream", render({"slide.json", "-o", "-", "--format", "png"}).out);
  EXPECT_TRUE(decode({"-f", "png_pipe", "-i", "stream"}) == expected);
}

TEST_F(Video, AMissingOrFailingFfmpegIsAnErrorAndHarmsNoFile) {
  folder_.write("out/a.mp4", "precious");
  const std::vector<std::array<std::string, 3>> cases{{"other", "", "cannot start ffmpeg"},
                                                      {"ffmpeg", "echo no encoder >&2; exit 1", "no encoder"},
                                                      {"ffmpeg", "cat >/dev/fd/3; exit 3", "status 3"},
                                                      {"ffmpeg", "cat >/dev/null", "cannot make the video"}};
  for (const auto& each : cases) {
    const Words words = with_fake(each[0], each[1]) + Words{"render", "slide.json", "-o", "out/a.mp4"};
    const ProgramResult result = run_program(words, folder_.path());
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr(each[2]));
    EXPECT_EQ(file_text(folder_ / "out/a.mp4"), "precious");
    EXPECT_EQ(files_below(folder_ / "out").size(), 1);
  }
}

TEST_F(Video, OneThatDoesNotFitOnTheDiskIsAnError) {
  TESSERA_NEEDS(has_program("ffmpeg"), "ffmpeg");
  for (const std::string name : {"a.mp4", "a.webm", "a.gif", "a.apng", "a.y4m"}) {
    const ProgramResult result =
        bash(R"(ulimit -f 2; "$0" render slide.json --set /animation/frames=200 -o out/)" + name);
    EXPECT_EQ(result.status, 2) << name;
    EXPECT_THAT(result.err, HasSubstr("File too large")) << name;
    EXPECT_THAT(files_below(folder_ / "out"), testing::IsEmpty());
  }
}

TEST_F(Video, AnInterruptedRunLeavesNoFile) {
  const Words words{"render", "slide.json", "--set", "/animation/frames=1000000", "-o", "out/a.mp4"};
  RunningProgram program(with_fake("ffmpeg", "echo start >/dev/fd/3; touch started; cat >/dev/null") + words,
                         folder_.path());
  ASSERT_TRUE(eventually([&] { return exists("started"); }));
  program.send(SIGTERM);
  EXPECT_EQ(program.wait().status, 128 + SIGTERM);
  EXPECT_THAT(files_below(folder_ / "out"), testing::IsEmpty());
}

}  // namespace
}  // namespace tessera
