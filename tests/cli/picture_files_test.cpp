#include <gmock/gmock.h>

#include "core/image/codecs.hpp"
#include "tests/support/pictures.hpp"
#include "tests/support/run_program.hpp"

namespace tessera {
namespace {

TEST(PictureFiles, VeryTallAndVeryWidePicturesAreCompared) {
  for (const auto& [width, height] : {std::pair(8, 40'000), std::pair(140'000, 3)}) {
    const TempFolder folder;
    Image image = plain_image(width, height, {200, 200, 200, 255});
    write_image(folder / "a.png", image);
    set_pixel(image, width - 1, height - 1, {0, 0, 0, 255});
    write_image(folder / "b.png", image);
    for (const std::string flag : {"--json", "--ignore-aa", "--diff=d.png", "--report=report"}) {
      EXPECT_EQ(run_tessera({"compare", "a.png", "a.png", flag}, folder.path()).status, 0) << flag;
      EXPECT_EQ(run_tessera({"compare", "a.png", "b.png", flag}, folder.path()).status, 1) << flag;
    }
    const Image difference = decode_image(file_text(folder / "d.png"), "d.png", 140'000);
    EXPECT_EQ(pixel_of(difference, width - 1, height - 1), (Rgba{255, 0, 0, 255}));
    const int as_jpeg = run_tessera({"compare", "a.png", "b.png", "--diff=d.jpg"}, folder.path()).status;
    EXPECT_EQ(as_jpeg, width > 65'535 ? 2 : 1);
  }
}

TEST(PictureFiles, ComparingStatesItsLimit) {
  const TempFolder folder;
  write_image(folder / "a.png", plain_image(1, (1 << 20) + 1, {0, 0, 0, 255}));
  const ProgramResult result = run_tessera({"compare", "a.png", "a.png"}, folder.path());
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.out + result.err, testing::HasSubstr("at most 1048576"));
}

TEST(PictureFiles, ThePixelAspectIsRecordedAndSealed) {
  using namespace std::string_literals;
  using testing::HasSubstr;
  const TempFolder folder;
  folder.write("s.json",
               R"({"image": {"width": 8, "height": 8, "pixel_aspect": 1.5}, "objects": [{"type": "cube"}]})");
  const auto render = [&](std::vector<std::string> words) {
    words.insert(words.begin(), {"render", "s.json"});
    const ProgramResult result = run_tessera(words, folder.path());
    EXPECT_EQ(result.status, 0) << result.err;
    return result.out;
  };
  // A length that holds 2 such pixels across holds 3 down.
  const std::string physical = "\0\0\0\x09pHYs\0\0\0\2\0\0\0\3\0"s;
  render({"-o", "a.png", "--pass", "depth=d.exr", "--pass", "uv=uv.png"});
  render({"-o", "a.jpg"});
  EXPECT_THAT(file_text(folder / "a.png"), HasSubstr(physical));
  EXPECT_THAT(file_text(folder / "uv.png"), HasSubstr(physical));
  EXPECT_THAT(render({"-o", "-", "--format", "png"}), HasSubstr(physical));
  EXPECT_EQ(file_text(folder / "a.jpg").substr(6, 12), "JFIF\0\1\1\0\0\2\0\3"s);
  EXPECT_THAT(file_text(folder / "d.exr"), HasSubstr("pixelAspectRatio\0float\0\4\0\0\0\0\0\xc0\x3f"s));

  for (const std::string name : {"b.png", "b.jpg"}) {
    render({"-o", name});
    const auto long_ago = std::filesystem::last_write_time(folder / name) - std::chrono::hours(1);
    std::filesystem::last_write_time(folder / name, long_ago);
    render({"-o", name, "--resume"});
    EXPECT_TRUE(std::filesystem::last_write_time(folder / name) == long_ago) << name;
    EXPECT_EQ(read_image(folder / name).width, 8);
  }

  folder.write("s.json", R"({"image": {"width": 8, "height": 8}, "objects": [{"type": "cube"}]})");
  EXPECT_THAT(render({"-o", "-", "--format", "png"}), testing::Not(HasSubstr("pHYs")));
  render({"-o", "c.jpg"});
  EXPECT_EQ(file_text(folder / "c.jpg").substr(6, 12), "JFIF\0\1\1\0\0\1\0\1"s);
}

}  // namespace
}  // namespace tessera
