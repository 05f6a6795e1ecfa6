#include "tests/cli/render_fixture.hpp"
#include "tests/image/panorama_samples.hpp"

namespace tessera {
namespace {

using panorama_samples::read_exr;

class DeepOutput : public RenderFixture {
 protected:
  /// sRGB's 128 of 255, in linear light.
  static constexpr double kGrey = 0.2158605;

  /// Renders a quad that fills the view, and returns the file.
  std::string quad(const std::string& image, const std::string& material, const Words& words) const {
    folder_.write("quad.json", R"({"image": {"width": 8, "height": 8)" + image + R"(},
      "camera": {"position": [0, 0, 5]}, "lights": [{"type": "ambient", "intensity": 0}],
      "objects": [{"type": "quad", "corners": [[-9, 9, 0], [9, 9, 0], [9, -9, 0], [-9, -9, 0]],
                   "material": {)" +
                                   material + "}}]}");
    const ProgramResult result = render(Words{"quad.json", "-o"} + words);
    EXPECT_EQ(result.status, 0) << result.err;
    return file_text(folder_ / words[0]);
  }

  const std::string unlit_ = R"("color": "#808080", "shading": "unlit")";
};

TEST_F(DeepOutput, ExrIsLinearAndLeavesOutAFullAlpha) {
  const auto content = read_exr(quad(R"(, "background": "#000")", unlit_, {"a.exr"}), "RGB");
  EXPECT_THAT(content.values, testing::Each(testing::FloatNear(kGrey, 2e-4)));
  EXPECT_EQ(content.header.channels()["G"].type, Imf::HALF);
  EXPECT_EQ(content.header.channels().findChannel("A"), nullptr);
}

TEST_F(DeepOutput, ExrIsPremultiplied) {
  const auto content = read_exr(
      quad(R"(, "background": "#ffffff80")", unlit_, {"a.exr", "--set", "/objects/0/visible=false"}), "RGBA");
  EXPECT_THAT(content.values, testing::Each(testing::FloatNear(128 / 255.F, 1e-3)));
}

TEST_F(DeepOutput, ExrIsExposedButNeitherToneMappedNorClipped) {
  const std::string file =
      quad(R"(, "exposure": 1, "tone_map": "aces")",
           R"("shading": "pbr", "color": "#000", "emissive": "#fff", "emissive_strength": 4)", {"a.exr"});
  EXPECT_THAT(read_exr(file, "RGB").values, testing::Each(testing::FloatNear(8, 0.01)));
}

TEST_F(DeepOutput, SixteenBitsHoldAColourAsTyped) {
  for (const Words& words : {Words{"a.png"}, Words{"a.stream", "--format", "png"}}) {
    const Image image = decode_image(quad("", unlit_, words + Words{"--bits", "16"}), "a", 8);
    ASSERT_EQ(image.low_bytes.size(), image.rgba.size());
    EXPECT_EQ(image.rgba[0] * 256 + image.low_bytes[0], 0x8080);
  }
}

TEST_F(DeepOutput, ResumeKnowsAnExr) {
  const Words words{"wall.json", "-o", "a.exr", "--resume"};
  EXPECT_EQ(summary_of(words)["frames"], 1);
  EXPECT_EQ(summary_of(words)["skipped"], 1);
  std::string file = file_text(folder_ / "a.exr");
  file[file.size() - 40] ^= 1;
  folder_.write("a.exr", file);
  EXPECT_EQ(summary_of(words)["frames"], 1);
}

TEST_F(DeepOutput, TheBitsCountForResume) {
  const Words words{"wall.json", "-o", "a.png", "--resume"};
  EXPECT_EQ(summary_of(words)["frames"], 1);
  EXPECT_EQ(summary_of(words + Words{"--bits", "8"})["skipped"], 1);
  EXPECT_EQ(summary_of(words + Words{"--bits", "16"})["frames"], 1);
  EXPECT_EQ(summary_of(words + Words{"--bits", "16"})["skipped"], 1);
  EXPECT_EQ(summary_of(words)["frames"], 1);
}

TEST_F(DeepOutput, BitsAreRefusedWhereTheyDoNotApply) {
  for (const Words& words :
       {Words{"16", "-o", "a.jpg"}, Words{"8", "-o", "a.exr"}, Words{"16", "-o", "a.mp4"},
        Words{"16", "-o", "-", "--format", "raw"}, Words{"12", "-o", "a.png"}}) {
    const ProgramResult result = render(Words{"wall.json", "--bits"} + words);
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, testing::HasSubstr("--bits"));
  }
}

TEST_F(DeepOutput, FarmHandsTheBitsOn) {
  const ProgramResult result = run_tessera(
      {"farm", "slide.json", "-o", "##.png", "--bits", "16", "--jobs", "2", "--dry-run"}, folder_.path());
  EXPECT_THAT(result.out, testing::HasSubstr("--bits 16"));
}

}  // namespace
}  // namespace tessera
