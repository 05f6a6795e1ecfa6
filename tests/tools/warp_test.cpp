#include "core/tools/warp.hpp"

#include <gmock/gmock.h>

#include "core/tools/corners.hpp"
#include "tessera/error.hpp"
#include "tests/support/pictures.hpp"

namespace tessera {
namespace {

constexpr std::array kEveryMapping{Mapping::kScreenToPlane, Mapping::kInverseQuadratic,
                                   Mapping::kForwardBilinear, Mapping::kAffine};

Quad2 upright(double x, double y, double width, double height) {
  return {{{x, y}, {x + width, y}, {x + width, y + height}, {x, y + height}}};
}

/// Red is the column and green the row.
Image address_picture(int side) {
  return painted_image(side, side, [](int x, int y) { return Rgba{x, y, 0, 255}; });
}

TEST(Warp, CopiesAPictureAtItsOwnSizeBothWays) {
  const Image picture = noise_image(37, 21, 1);
  for (const Mapping mapping : kEveryMapping) {
    const WarpSettings settings{.mapping = mapping};
    const Image placed = warp(picture, upright(5, 3, 37, 21), {50, 30}, settings);
    const Image expected = painted_image(50, 30, [&](int x, int y) {
      return x >= 5 && x < 42 && y >= 3 && y < 24 ? pixel_of(picture, x - 5, y - 3) : Rgba{};
    });
    EXPECT_TRUE(placed.rgba == expected.rgba) << static_cast<int>(mapping);
    EXPECT_TRUE(rectify(placed, upright(5, 3, 37, 21), {37, 21}, settings).rgba == picture.rgba)
        << static_cast<int>(mapping);
  }
}

TEST(Warp, CornersInTheOtherWindingMirror) {
  const Image picture = noise_image(8, 8, 2);
  const Image mirrored = painted_image(8, 8, [&](int x, int y) { return pixel_of(picture, 7 - x, y); });
  EXPECT_TRUE(warp(picture, upright(8, 0, -8, 8), {8, 8}, {}).rgba == mirrored.rgba);
  EXPECT_TRUE(rectify(picture, upright(8, 0, -8, 8), {8, 8}, {}).rgba == mirrored.rgba);
}

TEST(Warp, PutsThePicturesMiddleWhereTheMappingDoes) {
  // The diagonals cross at y = 30.5, and the mean of the corners is at y = 60.5.
  const Quad2 corners{{{40.5, 0.5}, {80.5, 0.5}, {120.5, 120.5}, {0.5, 120.5}}};
  const auto at = [&](Mapping mapping, int y) {
    return pixel_of(
        warp(address_picture(101), corners, {121, 121}, {.mapping = mapping, .filter = Filter::kNearest}), 60,
        y);
  };
  EXPECT_EQ(at(Mapping::kScreenToPlane, 30), (Rgba{50, 50, 0, 255}));
  EXPECT_EQ(at(Mapping::kInverseQuadratic, 60), (Rgba{50, 50, 0, 255}));
}

TEST(Warp, AveragesAFineCheckerToEvenGrey) {
  const Image checker = painted_image(256, 256, [](int x, int y) {
    const int level = (x + y) % 2 * 255;
    return Rgba{level, level, level, 255};
  });
  const Image small = warp(checker, {{{-3, -1}, {22, -4}, {25, 27}, {-1, 21}}}, {20, 20}, {});
  for (int i = 0; i < 400; ++i) ASSERT_NEAR(pixel_of(small, i % 20, i / 20)[0], 187.5, 0.5);
}

TEST(Warp, BlendsEdgesAndAlphaInLinearLight) {
  const Image black = plain_image(6, 2, {0, 0, 0, 255});
  const Image edged = warp_onto(plain_image(2, 2, {255, 255, 255, 255}), upright(1.5, 0, 3, 2), black, {});
  EXPECT_NEAR(pixel_of(edged, 1, 0)[0], 187.5, 0.5);
  EXPECT_EQ(pixel_of(edged, 2, 0), (Rgba{255, 255, 255, 255}));

  const Image glass = plain_image(2, 2, {255, 0, 0, 128});
  EXPECT_EQ(pixel_of(warp_onto(glass, upright(0, 0, 6, 2), black, {}), 3, 1), (Rgba{188, 0, 0, 255}));
  EXPECT_EQ(pixel_of(warp_onto(glass, upright(0, 0, 6, 2), plain_image(6, 2, {0, 255, 0, 0}), {}), 3, 1),
            (Rgba{255, 0, 0, 128}));
}

TEST(Warp, LeavesThePhotoAloneOutsideTheQuad) {
  Image photo = noise_image(64, 48, 3, true);
  photo.low_bytes = noise_image(64, 48, 4, true).rgba;
  std::mt19937 random(5);
  const auto jitter = [&] { return static_cast<double>(random() % 2000) / 100 - 10; };
  for (int round = 0; round < 12; ++round) {
    Quad2 corners = upright(round * 8 - 40, 4, 50, 44);
    for (Vec2& corner : corners) corner += Vec2{jitter(), jitter()};
    const Image result =
        warp_onto(plain_image(9, 9, {1, 2, 3, 255}), corners, photo, {.mapping = kEveryMapping[round % 4]});
    for (int i = 0; i < 64 * 48; ++i) {
      const glm::ivec2 pixel(i % 64, i / 64);
      double inside = 1e9;
      for (int k = 0; k < 4; ++k) {
        inside = std::min(
            inside, cross(glm::normalize(corners[(k + 1) % 4] - corners[k]), Vec2(pixel) + 0.5 - corners[k]));
      }
      // No part of a pixel is farther than 0.71 from its centre.
      if (std::abs(inside) < 0.71) continue;
      ASSERT_EQ(pixel_of(result, pixel.x, pixel.y),
                (inside > 0 ? Rgba{1, 2, 3, 255} : pixel_of(photo, pixel.x, pixel.y)));
      ASSERT_EQ(result.low_bytes[4 * i], inside > 0 ? 1 : photo.low_bytes[4 * i]);
    }
  }
}

TEST(Rectify, UndoesAWarpWhoseHorizonIsInThePhoto) {
  const Quad2 corners{{{90, 120}, {170, 126}, {250, 240}, {10, 250}}};
  for (const Mapping mapping : kEveryMapping) {
    const WarpSettings settings{.mapping = mapping};
    const Image flat =
        rectify(warp(address_picture(64), corners, {256, 256}, settings), corners, {64, 64}, settings);
    for (int y = 4; y < 60; ++y) {
      for (int x = 4; x < 60; ++x) {
        ASSERT_NEAR(pixel_of(flat, x, y)[0], x, 1) << static_cast<int>(mapping);
        ASSERT_NEAR(pixel_of(flat, x, y)[1], y, 1) << static_cast<int>(mapping);
      }
    }
  }
}

TEST(Rectify, ShowsTheBackgroundBeyondThePhoto) {
  const Image photo = plain_image(10, 10, {9, 9, 9, 255});
  const Image flat = rectify(photo, upright(-5, 0, 10, 10), {10, 10}, {});
  EXPECT_EQ(pixel_of(flat, 4, 5)[3], 0);
  EXPECT_EQ(pixel_of(flat, 5, 5), (Rgba{9, 9, 9, 255}));
  EXPECT_THROW(rectify(photo, upright(-5, 0, 10, 10), {10, 10}, {.mapping = Mapping::kAffine}), Error);
}

TEST(Corners, FaultsAreExplained) {
  for (const auto& fault : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{"0,0", "9,0", "0,9", "9,9"}, "did you mean 0,0 9,0 9,9 0,9?"},
           {{"0,0", "9,9", "9,0", "0,9"}, "did you mean 0,0 9,0 9,9 0,9?"},
           {{"0,0", "0.1,0.3", "0.3,0.9", "0,9"}, "0,0 0.1,0.3 0.3,0.9 lie on one line"},
           {{"0,0", "0,0", "9,9", "0,9"}, "top left, top right, bottom right, bottom left"},
           {{"0,0", "9,0", "2,2", "0,9"}, "2,2 points inwards"},
           {{"0,0", "0,9", "2,2", "9,0"}, "2,2 points inwards"},
           {{"0,0", "9;0", "9,9", "0,9"}, "not \"9;0\""},
           {{"0,0", "nan,0", "9,9", "0,9"}, "nan,0 is not within"}}) {
    EXPECT_THAT([&] { parse_corners(fault.first, "--corners"); },
                testing::ThrowsMessage<Error>(testing::HasSubstr(fault.second)));
  }
}

}  // namespace
}  // namespace tessera
