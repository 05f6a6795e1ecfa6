#include "tests/render/render_fixture.hpp"

namespace tessera {
namespace {

class Strokes : public RenderTest {
 protected:
  /// A white cube from a corner, so that nine of its edges face the eye.
  Image cube(std::string_view material) {
    return draw(snap(with_objects(
        fmt::format(R"({{"type": "cube", "segments": 1, "material": {{"shading": "unlit", {}}}}})", material),
        R"("image": {"width": 160, "height": 160, "samples": 1}, "camera": {"position": [4, 3, 5]})")));
  }
};

TEST_F(Strokes, AThinLineIsBresenhamsFromEitherEnd) {
  for (const std::string_view points : {"[1.2,-1.7,0], [10.9,-5.1,0]", "[10.9,-5.1,0], [1.2,-1.7,0]"}) {
    const Image image = draw(flat(12, 8, 1, fmt::format(R"({{"type": "lines", "points": [{}]}})", points)));
    const std::array offsets{0, 0, 1, 1, 2, 2, 3, 3, 4, 4};
    EXPECT_EQ(count_lit(image), 10);
    for (int i = 0; i < 10; ++i) EXPECT_EQ(red_at(image, 1 + i, 1 + offsets[i]), 255);
  }
}

TEST_F(Strokes, AWideLineCoversItsLengthTimesItsWidthAndRoundEnds) {
  const Image image =
      draw(flat(200, 100, 16,
                R"({"type": "lines", "points": [[20,-20,0], [140,-70,0]], "material": {"line_width": 6}})"));
  EXPECT_NEAR(total_light(image), 130 * 6 + std::numbers::pi * 9, 3);
}

TEST_F(Strokes, ATranslucentLineIsNoDarkerAtItsJoints) {
  const Image image = draw(flat(
      30, 30, 1,
      R"({"type": "lines", "points": [[5,-5,0], [25,-5,0], [25,-25,0]], "material": {"line_width": 4, "color": "#ffffff80"}})"));
  EXPECT_EQ(red_at(image, 25, 5), 188);
  EXPECT_EQ(red_at(image, 15, 5), 188);
}

TEST_F(Strokes, AWireframeHasNoDiagonals) {
  EXPECT_EQ(count_lit(draw(flat(16, 16, 1, card({2.5, 2.5}, {12.5, 12.5}, R"("draw": "wireframe")")))), 40);
}

// Of a convex solid, hiding the far edges by depth must leave every pixel that culling them leaves.
TEST_F(Strokes, HiddenLinesAreNotStitchedByTheirOwnFaces) {
  for (const int width : {1, 3}) {
    const auto style = [&](std::string_view keys) {
      return cube(fmt::format(R"("line_width": {}, {})", width, keys));
    };
    const Image culled = style(R"("draw": "wireframe", "cull": "back")");
    const Image hidden = style(R"("draw": "hidden-line")");
    const Image outlined = style(R"("draw": "solid-wireframe")");
    EXPECT_EQ(count_pixels(culled,
                           [&](int x, int y) {
                             return red_at(culled, x, y) > 0 &&
                                    (red_at(hidden, x, y) == 0 || red_at(outlined, x, y) > 0);
                           }),
              0);
    EXPECT_LT(count_lit(hidden), 1.03 * count_lit(culled));
    EXPECT_GT(count_lit(style(R"("draw": "wireframe")")), 1.2 * count_lit(culled));
  }
}

TEST_F(Strokes, AWideStrokeDoesNotUncoverOthers) {
  const std::string buried_line = R"({"type": "lines", "points": [[20,-2,-8], [20,-30,-8]]},)";
  const std::string wide_point =
      R"({"type": "mesh", "vertices": [[50,-16,99]], "material": {"point_size": 20}})";
  EXPECT_EQ(count_lit(draw(flat(
                64, 32, 1, card({0, 0}, {64, 32}, unlit("#000"), -20, 44) + "," + buried_line + wide_point))),
            400);
}

TEST_F(Strokes, ATranslucentFaceKeepsItsDepthAndItsOutline) {
  const std::string pane =
      card({4.5, 4.5}, {24.5, 24.5}, unlit("#ffffff80") + R"(, "draw": "solid-wireframe", "line_width": 3)",
           0.1, 60.1);
  const Image image = draw(flat(32, 32, 1, pane + "," + card({4.5, 0}, {24.5, 32}, unlit("#000"), 0, 60)));
  EXPECT_EQ(count_lit(image), 17 * 17);
}

TEST_F(Strokes, ThePainterCoversEdgesAlongWithTheirFace) {
  Snapshot snapshot =
      flat(32, 16, 1,
           card({0, 0}, {32, 16}, unlit("#000"), -10, 30) + "," +
               card({2.5, 2.5}, {8.5, 8.5},
                    unlit("#000") + R"(, "draw": "solid-wireframe", "line_color": "#fff")", 5, 5));
  EXPECT_EQ(count_lit(draw(snapshot)), 24);
  snapshot.image.visibility = Visibility::kPainter;
  EXPECT_EQ(count_lit(draw(snapshot)), 0);
  snapshot.instances[1].to_world[3].z += 6;
  EXPECT_EQ(count_lit(draw(snapshot)), 24);
}

TEST_F(Strokes, PointsAreSquaresOfTheirSize) {
  EXPECT_EQ(count_lit(cube(R"("draw": "points")")), 8);
  EXPECT_EQ(count_lit(cube(R"("draw": "points", "point_size": 3)")), 8 * 9);
}

TEST_F(Strokes, ABallHasTheOutlineAndDepthOfASphere) {
  const Snapshot snapshot = snap(with_objects(
      R"({"type": "lines", "points": [[0,0,-5], [0,0,9]], "material": {"draw": "balls", "ball_radius": 3, "shading": "unlit"}})",
      R"("image": {"width": 81, "height": 81}, "camera": {"position": [0,0,0], "rotate": [0,0,0], "fov": 90})"));
  EXPECT_NEAR(total_light(draw(snapshot)), std::numbers::pi * std::pow(40.5 * 3 / 4, 2), 6);
  EXPECT_NEAR(value_at(pass(snapshot, Pass::kDepth), 40, 40).x, 2, 1e-5);
}

TEST_F(Strokes, AnObjectScaledToZeroLeavesNoDot) {
  for (const char* style : {"wireframe", "hidden-line", "points", "balls"}) {
    const std::string cube = fmt::format(
        R"({{"type": "cube", "scale": 0, "position": [4.5, -4.5, 0], "material": {{"shading": "unlit", "draw": "{}"}}}})",
        style);
    EXPECT_EQ(count_lit(draw(flat(9, 9, 1, cube))), 0) << style;
  }
}

TEST_F(Strokes, HiddenLineFacesShowTheScreenQuadBehindButHideTheRest) {
  const std::string objects = R"({"type": "quad", "space": "screen", "behind": true,
      "corners": [[0, 0], [40, 0], [40, 40], [0, 40]], "material": {"color": "BACKDROP"}},)" +
                              card({5, 5}, {35, 35}, R"("draw": "hidden-line")") + "," +
                              card({0, 0}, {20, 40}, unlit("#0f0"), -9, -9) + "," +
                              card({0, 20}, {40, 40}, unlit("#00f8"), 9, 9);
  for (const int alpha : {255, 128}) {
    std::string filled = objects;
    filled.replace(filled.find("BACKDROP"), 8, fmt::format("#ff0000{:02x}", alpha));
    const Image image = draw(flat(40, 40, 4, filled));
    for (const int x : {12, 28, 38}) {
      EXPECT_NEAR(red_at(image, x, 12), level_of(alpha / 255.0), 1) << x;
      EXPECT_NEAR(red_at(image, x, 28), level_of(alpha / 255.0 * (1 - 0x88 / 255.0)), 1) << x;
      EXPECT_EQ(pixel_of(image, x, 12)[1], 0) << x;
    }
    EXPECT_EQ(pixel_of(image, 2, 12), (Rgba{0, 255, 0, 255}));
  }
}

}  // namespace
}  // namespace tessera
