#include "core/compare/difference.hpp"

#include <gmock/gmock.h>

#include <climits>
#include <cmath>

#include "tessera/error.hpp"
#include "tests/support/pictures.hpp"

namespace tessera {
namespace {

constexpr Rgba kWhite{255, 255, 255, 255};
constexpr Rgba kBlack{0, 0, 0, 255};

std::array<int, 4> numbers_in(const PixelRectangle& box) { return {box.x, box.y, box.width, box.height}; }

TEST(Difference, JudgesSinglePixels) {
  struct Case {
    Rgba a;
    Rgba b;
    Leeway leeway;
    bool passes;
  };
  // A step of n levels in grey has the perceived distance n · sqrt(0.5053 / 35215), which is 0.1 at n = 26.4.
  const std::vector<Case> cases{{kWhite, kWhite, {}, true},
                                {kWhite, {255, 255, 254, 255}, {}, false},
                                {kWhite, {255, 255, 255, 254}, {}, false},
                                {kWhite, {255, 255, 255, 0}, {}, false},
                                {kWhite, {0, 0, 0, 0}, {.threshold = 0.5}, false},
                                {kBlack, {0, 0, 0, 0}, {.threshold = 0.5}, false},
                                {{9, 8, 7, 0}, {1, 2, 3, 0}, {}, true},
                                {{9, 8, 7, 1}, {1, 2, 3, 1}, {}, false},
                                {{99, 8, 7, 0}, {1, 2, 3, 1}, {.tolerance = 1}, true},
                                {kBlack, {3, 3, 3, 252}, {.tolerance = 3}, true},
                                {kBlack, {0, 4, 0, 255}, {.tolerance = 3}, false},
                                {kBlack, {26, 26, 26, 255}, {.threshold = 0.1}, true},
                                {kBlack, {27, 27, 27, 255}, {.threshold = 0.1}, false},
                                {kBlack, {0, 0, 1, 255}, {.threshold = 0.0}, false}};
  for (const Case& one : cases) {
    const Image a = plain_image(1, 1, one.a);
    const Image b = plain_image(1, 1, one.b);
    EXPECT_EQ(compare_images(a, b, one.leeway).passed, one.passes) << "case " << &one - cases.data();
    EXPECT_EQ(compare_images(b, a, one.leeway).passed, one.passes) << "case " << &one - cases.data();
  }
}

TEST(Difference, CountsLocatesAndDrawsTheChanges) {
  const Image expected = plain_image(10, 50, kWhite);
  Image actual = expected;
  set_pixel(actual, 2, 40, {245, 255, 255, 255});
  set_pixel(actual, 6, 3, {255, 235, 255, 255});
  set_pixel(actual, 9, 49, {255, 255, 254, 255});
  set_pixel(actual, 0, 0, kBlack);
  Image picture;
  const Difference found =
      compare_images(expected, actual, {.tolerance = 1, .ignore = {{0, 0, 1, 1}}}, &picture);
  EXPECT_EQ(found.different_pixels, 2);
  EXPECT_EQ(found.changed_pixels, 3);
  EXPECT_EQ(found.max_difference, 20);
  EXPECT_EQ(numbers_in(found.bounds), (std::array{2, 3, 5, 38}));
  EXPECT_NEAR(found.psnr, 10 * std::log10(255.0 * 255 * 499 * 3 / (100 + 400 + 1)), 1e-9);
  EXPECT_EQ(pixel_of(picture, 2, 40), (Rgba{255, 0, 0, 255}));
  EXPECT_EQ(pixel_of(picture, 9, 49), (Rgba{255, 200, 0, 255}));
  EXPECT_EQ(pixel_of(picture, 5, 5), kWhite);
}

TEST(Difference, UnequalSizesNeverPass) {
  Image picture;
  const Difference found =
      compare_images(plain_image(4, 2, kWhite), plain_image(3, 5, kWhite),
                     {.tolerance = 255, .ignore_antialiasing = true, .max_pixels = {100, true}}, &picture);
  EXPECT_FALSE(found.passed);
  EXPECT_EQ(found.different_pixels, 2 + 9);
  EXPECT_EQ(std::pair(picture.width, picture.height), std::pair(4, 5));
}

TEST(Difference, SeesTheLowByteOfSixteenBits) {
  const Image shallow = noise_image(3, 3, 1);
  Image deep = shallow;
  deep.low_bytes = deep.rgba;
  EXPECT_TRUE(compare_images(shallow, deep, {}).passed);
  Image other = deep;
  other.low_bytes[5] ^= 1;
  const Difference found = compare_images(deep, other, {});
  EXPECT_EQ(found.different_pixels, 1);
  EXPECT_EQ(found.max_difference, 1);
}

TEST(Difference, EightBitsAreJudgedAsTheSameValuesInSixteen) {
  std::mt19937 random(7);
  for (unsigned round = 0; round < 40; ++round) {
    const Image expected = noise_image(250 + static_cast<int>(round), 4, round, round % 2 == 0);
    const Image actual = painted_image(expected.width, 4, [&](int x, int y) {
      Rgba pixel = pixel_of(expected, x, y);
      for (unsigned i = random() % 4; i > 0; --i) {
        int& level = pixel[random() % (expected.opaque ? 3 : 4)];
        level = std::clamp(level + static_cast<int>(random() % 81) - 40, 0, 255);
      }
      return pixel;
    });
    Image wide = expected;
    wide.low_bytes = wide.rgba;
    Leeway leeway{.tolerance = static_cast<int>(round % 3 * 9), .ignore_antialiasing = round % 5 == 0};
    if (round % 4 < 3) leeway.threshold = 0.002 * round;

    const auto results = [&](const Image& first) {
      Image picture;
      const Difference found = compare_images(first, actual, leeway, &picture);
      return std::tuple(found.different_pixels, found.changed_pixels, found.max_difference, found.psnr,
                        picture.rgba);
    };
    ASSERT_TRUE(results(expected) == results(wide)) << "round " << round;
  }
}

TEST(Difference, RectanglesHideTheirOwnPixelsAndNoOthers) {
  std::mt19937 random(1);
  const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
  for (int round = 0; round < 100; ++round) {
    Leeway leeway{.ignore = {{18, 18, INT_MAX, INT_MAX}}};
    for (int i = below(5); i > 0; --i)
      leeway.ignore.push_back({below(30) - 5, below(30) - 5, 1 + below(12), 1 + below(12)});
    int shown = 0;
    for (int i = 0; i < 20 * 20; ++i) {
      shown += std::ranges::none_of(leeway.ignore, [&](const PixelRectangle& box) {
        const int x = i % 20 - box.x;
        const int y = i / 20 - box.y;
        return x >= 0 && y >= 0 && x < box.width && y < box.height;
      });
    }
    EXPECT_EQ(
        compare_images(plain_image(20, 20, kWhite), plain_image(20, 20, kBlack), leeway).different_pixels,
        shown);
  }
}

TEST(Difference, ExcusesAnEdgeButNotASpeck) {
  const auto edge = [](int grey) {
    return painted_image(12, 12, [&](int x, int y) {
      const int level = x < 5 ? 0 : x > 5 ? 255 : grey + y;
      return Rgba{level, level, level, 255};
    });
  };
  Image changed = edge(160);
  set_pixel(changed, 9, 6, kBlack);
  const Difference found = compare_images(edge(80), changed, {.ignore_antialiasing = true});
  EXPECT_EQ(found.changed_pixels, 13);
  EXPECT_EQ(numbers_in(found.bounds), (std::array{9, 6, 1, 1}));
}

TEST(Leeway, AllowancesIncludeTheirLimit) {
  EXPECT_TRUE(parse_allowance("5", "").allows(5, 10000));
  EXPECT_FALSE(parse_allowance("5", "").allows(6, 10000));
  EXPECT_TRUE(parse_allowance("0.57%", "").allows(57, 10000));
  EXPECT_FALSE(parse_allowance("0.57%", "").allows(58, 10000));
}

TEST(Leeway, RefusesMalformedText) {
  for (const char* text : {"", "%", "-1", "1.5", "101%", "nan%", "5 px"})
    EXPECT_THROW(parse_allowance(text, ""), Error) << text;
  for (const char* text : {"", "1,2,3", "1,2,3,4,", "1,2,0,4", "1,2,3,-4", "a,2,3,4", "1,2,3,9999999999"}) {
    EXPECT_THROW(parse_rectangle(text, ""), Error) << text;
  }
  EXPECT_EQ(numbers_in(parse_rectangle("-1,2,3,4", "")), (std::array{-1, 2, 3, 4}));
}

}  // namespace
}  // namespace tessera
