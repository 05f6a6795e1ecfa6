#include <fmt/ranges.h>

#include "tests/render/render_fixture.hpp"

namespace tessera {
namespace {

class Coverage : public RenderTest {
 protected:
  /// A sheet of jittered triangles in perspective that overfills the picture and crosses the near plane.
  std::string random_sheet(int cells) {
    std::string vertices;
    std::string faces;
    for (int row = 0; row <= cells; ++row) {
      for (int column = 0; column <= cells; ++column) {
        const Vec2 at =
            (Vec2(column, row) + Vec2(uniform(-0.24, 0.24), uniform(-0.24, 0.24))) * (16.0 / cells) - 8.0;
        vertices += fmt::format("[{}, {}, {}],", at.x, at.y, -2 + 0.6 * at.x);
        const int i = row * (cells + 1) + column;
        if (row < cells && column < cells)
          faces += fmt::format("[{0},{1},{2}],[{0},{2},{3}],", i, i + 1, i + cells + 2, i + cells + 1);
      }
    }
    return fmt::format(R"({{"type": "mesh", "vertices": [{}], "faces": [{}], "material": {{{}}}}})", vertices,
                       faces, unlit("#ffffff80"));
  }
};

// Half-transparent white shows a sample drawn twice as brighter, and one left out as darker.
TEST_F(Coverage, RandomMeshesCoverEachSampleExactlyOnce) {
  for (const int cells : {3, 8, 25, 70}) {
    for (const int samples : {1, 4, 8, 16}) {
      const Image image = draw(snap(with_objects(
          random_sheet(cells), fmt::format(R"("image": {{"width": 150, "height": 90, "samples": {}}},
          "camera": {{"position": [0, 0, 0], "rotate": [0, 0, {}], "near": 0.5}})",
                                           samples, uniform(0, 360)))));
      const long wanted = std::lround(level_of(128 / 255.0));
      EXPECT_EQ(count_pixels(image, [&](int x, int y) { return red_at(image, x, y) != wanted; }), 0)
          << cells << " cells, " << samples;
    }
  }
}

TEST_F(Coverage, CentresOnTopAndLeftEdgesAreInside) {
  const Image image = draw(flat(8, 8, 1, card({1.5, 2.5}, {4.5, 6.5}, unlit("#fff"))));
  EXPECT_EQ(count_lit(image), 3 * 4);
  EXPECT_EQ(red_at(image, 1, 2), 255);
  EXPECT_EQ(red_at(image, 3, 5), 255);
}

TEST_F(Coverage, EachSampleHasAColumnOfItsOwn) {
  for (const int samples : {4, 8, 16}) {
    for (int covered = 0; covered <= samples; ++covered) {
      const double share = static_cast<double>(covered) / samples;
      EXPECT_NEAR(red_at(draw(flat(2, 2, samples, card({-1, 0}, {share, 2}, unlit("#fff")))), 0, 0),
                  level_of(share), 0.6);
    }
  }
}

TEST_F(Coverage, DepthIsPerSample) {
  const Image image = draw(
      flat(9, 2, 4, card({0, 0}, {9, 2}, unlit("#fff"), -1, 1) + "," + card({0, 0}, {9, 2}, unlit("#000"))));
  EXPECT_EQ(red_at(image, 3, 0), 0);
  EXPECT_NEAR(red_at(image, 4, 0), level_of(0.5), 0.6);
  EXPECT_EQ(red_at(image, 5, 0), 255);
}

TEST_F(Coverage, OnEqualDepthTheEarlierFaceWins) {
  const Image image = draw(flat(
      40, 40, 4,
      card({0, 0}, {40, 40}, unlit("#fff"), -7, 13) + "," + card({0, 0}, {40, 40}, unlit("#000"), -7, 13)));
  EXPECT_EQ(total_light(image), 40 * 40);
}

TEST_F(Coverage, ThePainterDrawsWholeFacesByTheirMeanDepth) {
  Snapshot snapshot = flat(
      20, 4, 1, card({0, 0}, {20, 4}, unlit("#fff"), -5, 7) + "," + card({0, 0}, {20, 4}, unlit("#000")));
  EXPECT_LT(count_lit(draw(snapshot)), 60);
  snapshot.image.visibility = Visibility::kPainter;
  EXPECT_EQ(count_lit(draw(snapshot)), 80);
}

TEST_F(Coverage, AnEdgePixelTakesNoColourFromBeyondItsFace) {
  // The grey rises steeply across a sliver, so that a point just outside would be far brighter.
  const Image image = draw(
      flat(40, 8, 16, R"({"type": "mesh", "vertices": [[0,-2,0], [40,-6,0], [40,-5.8,0]], "faces": [[0,1,2]],
      "colors": ["#000", "#000", "#404040"], "material": {"shading": "unlit"}})"));
  EXPECT_GT(count_lit(image), 0);
  EXPECT_EQ(
      count_pixels(image, [&](int x, int y) { return red_at(image, x, y) > level_of(light_of(0x40) / 2); }),
      0);
}

TEST_F(Coverage, AnyCoordinateEndsInAPictureOrAnError) {
  const std::array numbers{"0",     "1",    "-1",    "0.3",   "1e-45", "1e-20",
                           "-1e20", "1e12", "-3e38", "1e300", "1e999", "NaN"};
  const std::array styles{"solid", "solid-wireframe", "points", "balls"};
  const auto point = [&] {
    const auto number = [&] { return numbers[random() % (random() % 8 == 0 ? numbers.size() : 4)]; };
    return fmt::format("[{}]", fmt::join(std::array{number(), number(), number()}, ","));
  };
  int pictures = 0;
  for (int round = 0; round < 160; ++round) {
    const std::array<std::string, 6> points{point(), point(), point(), point(), point(), point()};
    const std::string object =
        fmt::format(R"({{"type": "quad", "corners": [{}], "position": {}, "scale": {}, "material":
        {{"mapping": "{}", "draw": "{}", "texture": {{"checker": {{"cells": 2}}}}}}}})",
                    fmt::join(std::span(points).first(4), ","), points[4], points[5],
                    kMappingNames[round % 4], styles[round / 4 % 4]);
    try {
      const Image image = draw(snap(with_objects(
          object, R"("image": {"width": 24, "height": 16}, "camera": {"position": [1, 2, 3]})")));
      EXPECT_EQ(count_pixels(image, [&](int x, int y) { return pixel_of(image, x, y)[3] != 255; }), 0)
          << object;
      ++pictures;
    } catch (const Error& error) {
      EXPECT_THAT(error.what(), HasSubstr("scene.json")) << object;
    }
  }
  EXPECT_GT(pictures, 40);
}

TEST_F(Coverage, AVastFloorIsAsSteadyAsASmallOne) {
  for (const double scale : {1e2, 1e4, 1e6}) {
    const Snapshot snapshot = snap(with_objects(
        fmt::format(
            R"({{"type": "polygon", "points": [[-{0},0,{0}], [{0},0,{0}], [{0},0,-{0}], [-{0},0,-{0}]],
            "texture_frame": {{"origin": [0, 0, 0], "u": [1, 0, 0], "v": [0, 0, 1]}}}})",
            scale),
        R"("image": {"width": 32, "height": 32}, "camera": {"position": [0.17, 2, 0], "rotate": [-90, 0, 0], "fov": 90})"));
    const FloatImage uv = pass(snapshot, Pass::kUv);
    const FloatImage distance = pass(snapshot, Pass::kDistance);
    for (int y = 0; y < 32; ++y) {
      for (int x = 0; x < 32; ++x) {
        const Vec2 ground = (Vec2(x, y) - 15.5) / 8.0;
        ASSERT_LT(glm::distance(Vec2(value_at(uv, x, y)), ground + Vec2(0.17, 0)), 1e-4) << scale;
        ASSERT_NEAR(value_at(distance, x, y).x, glm::length(Vec3(ground, 2)), 1e-4) << scale;
      }
    }
  }
}

TEST_F(Coverage, ADecalTiesWithAFinelyDividedSheetOrBox) {
  const auto decal_at = [](double left, double right) {
    return fmt::format(R"({{"type": "quad", "material": {{"shading": "unlit"}},
        "corners": [[-0.5,{0},-0.5], [0.5,{1},-0.5], [0.5,{1},0.5], [-0.5,{0},0.5]]}})",
                       left, right);
  };
  std::string slope = R"("type": "polygon", "points": [[1,-0.5,1], [1,-0.5,-1])";
  for (int i = 0; i <= 32; ++i) slope += fmt::format(", [{},0.5,{}]", -1, i / 16.0 - 1);
  const std::pair<std::string, std::string> cases[] = {
      {decal_at(0, 0), R"("type": "plane", "segments": 32)"},
      {decal_at(0, 0), R"("type": "cube", "segments": 8, "position": [0, -1, 0])"},
      {decal_at(0.25, -0.25), slope + "]"}};
  const auto lit = [&](const std::string& objects) {
    return count_lit(draw(snap(with_objects(objects, R"("image": {"width": 96, "height": 96, "samples": 1},
        "camera": {"position": [1.7, 2.4, 2.7], "look_at": [0, 0, 0]})"))));
  };
  for (const auto& [decal, keys] : cases) {
    const std::string ground = "{" + keys + R"(, "material": {"shading": "unlit", "color": "#000"}})";
    const int whole = lit(decal);
    EXPECT_GT(whole, 500) << keys;
    EXPECT_EQ(lit(fmt::format("{},{}", decal, ground)), whole) << keys;
    EXPECT_EQ(lit(fmt::format("{},{}", ground, decal)), 0) << keys;
  }
}

TEST_F(Coverage, ACornerStraightUnderTheEyeIsClippedAtEveryLevel) {
  // The wedge is as wide as the view. Its far edge is a tenth of the way from the horizon to the bottom.
  const Snapshot wedge = snap(with_objects(
      R"({"type": "mesh", "vertices": [[0, -1, 0], [10, -1, -10], [-10, -1, -10]], "faces": [[0, 1, 2]],
          "material": {"shading": "unlit"}})",
      R"("image": {"width": 40, "height": 40, "samples": 1},
         "camera": {"position": [0, 0, 0], "rotate": [0, 0, 0], "fov": 90})"));
  for (const SimdLevel level : supported_simd_levels()) {
    Image image;
    Renderer(level).render(wedge, image);
    EXPECT_EQ(count_lit(image), 18 * 40);
  }
}

}  // namespace
}  // namespace tessera
