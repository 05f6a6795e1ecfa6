#include <gmock/gmock.h>

#include <array>

#include "core/batch/output.hpp"
#include "core/batch/passes.hpp"
#include "core/batch/seal.hpp"
#include "core/batch/video.hpp"
#include "core/image/pixels.hpp"

namespace tessera {
namespace {

TEST(FilePattern, FillsInOnlyWhatIsAPlaceholder) {
  const std::vector<std::array<std::string, 2>> cases{{"f####.png", "f0123.png"},
                                                      {"f%05d.png", "f00123.png"},
                                                      {"##.png", "123.png"},
                                                      {"f#.png", "f123.png"},
                                                      {"f%d_a.png", "f123_a.png"},
                                                      {"####/color.png", "0123/color.png"},
                                                      {"{name}/{name}.####.png", "a##%d/a##%d.0123.png"},
                                                      {"{name}.png", "a##%d.png"},
                                                      {"take #2.png", "take #2.png"},
                                                      {"100%done.png", "100%done.png"},
                                                      {"C#/50%.png", "C#/50%.png"},
                                                      {"%04d ##/f%d.png", "%04d ##/f123.png"},
                                                      {"####_C#.png", "0123_C#.png"},
                                                      {"%0999d%s{}.png", "%0999d%s{}.png"}};
  for (const auto& each : cases) EXPECT_EQ(FilePattern(each[0], {"a##%d"}).at(123), each[1]);
}

TEST(Output, DefaultsDependOnWhetherTheSceneMoves) {
  EXPECT_EQ(choose_output({}, {}, {"cube"}, false).text(), "renders/cube.png");
  EXPECT_EQ(choose_output({}, {}, {"cube"}, true).text(), "renders/cube/####.png");
  EXPECT_TRUE(choose_output("a.EXR", {}, {"cube"}, false).is_exr());
  EXPECT_EQ(choose_output("out/", {}, {"cube"}, true).text(), "out/cube/####.png");
}

TEST(Seal, LeavesThePixelsAndNoticesEveryDamage) {
  Image image = blank_image(3, 2);
  for (std::size_t i = 0; i < image.rgba.size(); ++i) image.rgba[i] = i % 4 == 3 ? 255 : 10 * i;
  const Checksum origin = Checksum().add("scene");
  for (const ImageFormat format :
       {ImageFormat::kPng, ImageFormat::kJpeg, ImageFormat::kBmp, ImageFormat::kTga}) {
    std::string plain;
    encode_image(image, format, plain);
    std::string sealed = plain;
    add_seal(sealed, format, origin);
    EXPECT_EQ(decode_image(sealed, "sealed", 8).rgba, decode_image(plain, "plain", 8).rgba);
    EXPECT_TRUE(has_seal(sealed, format, origin));
    EXPECT_FALSE(has_seal(sealed, format, Checksum().add("other scene")));
    EXPECT_FALSE(has_seal(plain, format, origin));
    for (std::size_t i = 0; i < sealed.size(); ++i) {
      std::string damaged = sealed;
      damaged[i] ^= 1;
      EXPECT_FALSE(has_seal(damaged, format, origin)) << i;
      EXPECT_FALSE(has_seal(sealed.substr(0, i), format, origin)) << i;
    }
  }
}

TEST(Seal, IsCrc64XzOfEachLengthAndValue) {
  std::uint64_t crc = ~std::uint64_t{0};
  for (const char byte : std::string("\0\0\0\0\0\0\0\2ab\0\0\0\0\0\0\0\1c", 19)) {
    crc ^= static_cast<unsigned char>(byte);
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc % 2 == 1 ? 0xc96c5795d7870f42 : 0);
  }
  EXPECT_EQ(Checksum().add("ab").add("c").value(), ~crc);
}

TEST(PassView, ShowsNearAsWhiteAndNothingAsBlack) {
  const Image depth = view_of_pass(Pass::kDepth, {.width = 3, .height = 1, .values = {2, 0, 9}});
  EXPECT_THAT(depth.rgba, testing::ElementsAre(255, 255, 255, 255, 0, 0, 0, 255, 38, 38, 38, 255));
  const Image normal =
      view_of_pass(Pass::kNormal, {.width = 1, .height = 1, .channels = 3, .values = {0, 0, 1}});
  EXPECT_THAT(normal.rgba, testing::ElementsAre(128, 128, 255, 255));
}

TEST(Y4m, HasTheLevelsOfBt601) {
  const Image image{.width = 3, .height = 1, .rgba = {255, 255, 255, 255, 0, 0, 0, 255, 255, 0, 0, 255}};
  std::string frame;
  encode_y4m_frame(image, frame);
  ASSERT_TRUE(frame.starts_with("FRAME\n"));
  EXPECT_THAT(std::vector<std::uint8_t>(frame.begin() + 6, frame.end()),
              testing::ElementsAre(235, 16, 81, 128, 128, 90, 128, 128, 240));
  EXPECT_THAT(y4m_header({.fps = 30000.0 / 1001}), testing::HasSubstr(" F30000:1001 "));
  EXPECT_THAT(y4m_header({.fps = 12.5}), testing::HasSubstr(" F25:2 "));
}

}  // namespace
}  // namespace tessera
