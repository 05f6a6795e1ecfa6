#include "core/compare/png_stream.hpp"

#include <gmock/gmock.h>

#include "core/image/codecs.hpp"
#include "tests/support/pictures.hpp"
#include "tests/support/temp_folder.hpp"

namespace tessera {
namespace {

TEST(PngStream, SumsOverItsBandsAsOverTheWhole) {
  const Image expected = plain_image(4000, 100, {10, 20, 30, 255});
  Image actual = expected;
  for (const int y : {40, 63, 64, 97}) set_pixel(actual, 100 + y, y, {10, 20, 40, 255});
  const TempFolder folder;
  write_image(folder / "a.png", expected);
  write_image(folder / "b.png", actual);

  const std::optional<Difference> difference =
      compare_png_streams({folder / "a.png", folder / "b.png"}, {.ignore = {{0, 60, 4000, 5}}});
  ASSERT_TRUE(difference);
  EXPECT_EQ(difference->different_pixels, 2);
  const PixelRectangle box = difference->bounds;
  EXPECT_THAT((std::array{box.x, box.y, box.width, box.height}), testing::ElementsAre(140, 40, 58, 58));
  EXPECT_NEAR(difference->psnr, 10 * std::log10(255.0 * 255 * 4000 * 95 * 3 / (2 * 10 * 10)), 1e-6);
  EXPECT_EQ(difference->actual.height, 100);
}

}  // namespace
}  // namespace tessera
