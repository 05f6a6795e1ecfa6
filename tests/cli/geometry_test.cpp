// Shapes and placements that renderers are known to get wrong.

#include "tests/cli/drawing_fixture.hpp"

namespace tessera {
namespace {

using AwkwardGeometry = DrawingTest;
/// In pixels.
using QuadOutline = std::array<Vec2, 4>;

std::string corner_list(const QuadOutline& outline, bool on_screen) {
  std::string list;
  for (const Vec2 p : outline) {
    list += on_screen ? fmt::format("[{}, {}],", p.x, p.y) : fmt::format("[{}, {}, 0],", p.x, -p.y);
  }
  return '[' + list + ']';
}

std::string white_quad(std::string_view corners, bool on_screen) {
  return fmt::format(R"({{"type": "quad", "space": "{}", "corners": {}, "material": {{"shading": "unlit",
                         "texture": {{"checker": {{"colors": ["#fff", "#fff"]}}}}}}}})",
                     on_screen ? "screen" : "world", corners);
}

/// Whether the pixel's centre is inside by the even-odd rule, or nothing if it is within rounding of an edge.
std::optional<bool> encloses(const QuadOutline& outline, int x, int y) {
  const Vec2 p{x + 0.5, y + 0.5};
  bool inside = false;
  for (int i = 0; i < 4; ++i) {
    const Vec2 a = outline[i];
    const Vec2 edge = outline[(i + 1) % 4] - a;
    const double along = std::clamp(glm::dot(p - a, edge) / glm::dot(edge, edge), 0.0, 1.0);
    if (glm::distance(p, a + along * edge) < 0.02) return {};
    if ((a.y > p.y) != (a.y + edge.y > p.y) && p.x < a.x + edge.x * (p.y - a.y) / edge.y) inside = !inside;
  }
  return inside;
}

/// The pixels that are not white inside the outline, or not clear outside it.
int count_off_outline(const Image& image, const QuadOutline& outline) {
  int count = 0;
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const std::optional<bool> inside = encloses(outline, x, y);
      const Rgba pixel = pixel_of(image, x, y);
      if (inside && (*inside ? pixel != Rgba{255, 255, 255, 255} : pixel[3] != 0)) ++count;
    }
  }
  return count;
}

Vec2 blend_corners(const QuadOutline& c, Vec2 place) {
  return glm::mix(glm::mix(c[0], c[1], place.x), glm::mix(c[3], c[2], place.x), place.y);
}

TEST_F(AwkwardGeometry, ParallelSidesLeaveNoHoleOrCrease) {
  const QuadOutline parallelogram{{{14, 4}, {60, 8}, {50, 44}, {4, 40}}};
  const QuadOutline level_sides{{{24, 4}, {42, 4}, {60, 44}, {4, 44}}};
  const QuadOutline upright_sides{{{4, 2}, {60, 16}, {60, 30}, {4, 46}}};
  for (const QuadOutline& outline : {parallelogram, level_sides, upright_sides}) {
    for (const std::string mapping : kMappingNames) {
      SCOPED_TRACE(mapping + corner_list(outline, true));
      const FloatImage uv = draw_pass("uv", white_quad(corner_list(outline, false), false), kPixelCamera,
                                      {"--mapping", mapping, "--samples", "1"});
      EXPECT_EQ(count_off_outline(frame(0), outline), 0);
      // The crease of two triangles is what `affine` is there to show.
      if (mapping == "affine" && outline != parallelogram) continue;
      // Seen square on, each pixel shows the place whose blend of the corners is that pixel.
      const double leeway = mapping == "forward-bilinear" ? 0.71 : 0.01;
      const auto is_misplaced = [&](int x, int y) {
        const float* place = &uv.values[3 * (std::size_t{kWidth} * y + x)];
        const double error = glm::distance(blend_corners(outline, {place[0], place[1]}), Vec2{x, y} + 0.5);
        return encloses(outline, x, y) == true && !(error <= leeway);
      };
      EXPECT_EQ(count_pixels(is_misplaced), 0);
    }
  }
}

TEST_F(AwkwardGeometry, AQuadKeepsToItsOutlineFromConvexThroughConcaveToCrossed) {
  const auto outline_at = [](int number) {
    return QuadOutline{{{20, 6}, {58, 4}, {56 - 6.5 * number, 42 - 3.25 * number}, {22, 44}}};
  };
  for (const bool on_screen : {false, true}) {
    const std::string corners =
        fmt::format(R"({{"keys": [[0, {}], [8, {}]]}})", corner_list(outline_at(0), on_screen),
                    corner_list(outline_at(8), on_screen));
    for (const std::string mapping : kMappingNames) {
      SCOPED_TRACE(mapping + corners);
      draw(white_quad(corners, on_screen), R"("animation": {"frames": 9},)" + std::string(kPixelCamera),
           {"--mapping", mapping, "--samples", "1"});
      EXPECT_THAT(messages, testing::HasSubstr("concave or crossed"));
      EXPECT_EQ(messages.find("warning"), messages.rfind("warning")) << messages;
      for (int i = 0; i < 9; ++i) EXPECT_EQ(count_off_outline(frame(i), outline_at(i)), 0) << "frame " << i;
    }
  }
}

TEST_F(AwkwardGeometry, CornersFarOffTheCanvasLeaveTheVisiblePart) {
  const QuadOutline one_edge_in_view{{{-1e6, 10}, {1e6, 30.5}, {2e6, 3e6}, {-1e6, 2e6}}};
  const QuadOutline one_corner_in_view{{{10, 8}, {4e6, 1e6}, {5e6, 5e6}, {1e6, 4e6}}};
  const QuadOutline all_around{{{-1e9, -1e9}, {2e9, -1e9}, {1e9, 1e9}, {-1e9, 3e9}}};
  const QuadOutline wholly_off{{{100, 0}, {1e7, -1e7}, {1e7, 1e7}, {100, 48}}};
  for (const QuadOutline& outline : {one_edge_in_view, one_corner_in_view, all_around, wholly_off}) {
    for (const bool on_screen : {false, true}) {
      const std::string corners = corner_list(outline, on_screen);
      for (const std::string mapping : kMappingNames) {
        const Image image =
            draw(white_quad(corners, on_screen), kPixelCamera, {"--mapping", mapping, "--samples", "1"});
        EXPECT_EQ(count_off_outline(image, outline), 0) << mapping << corners;
      }
    }
  }
}

TEST_F(AwkwardGeometry, WhatHasNoAreaDrawsNothingAndDisturbsNothing) {
  const std::string keys = R"("camera": {"distance": 6, "yaw": 30, "pitch": 20},
      "materials": {"red": {"color": "#f00", "texture": {"checker": {}}}},)";
  const std::string nothings = R"({"type": "group", "material": "red", "position": [0, 0, 2], "children": [
      {"type": "sphere", "scale": 0},
      {"type": "cube", "scale": [1, 0, 0]},
      {"type": "quad", "corners": [[0, 0, 0], [0, 0, 0], [0, 0, 0], [0, 0, 0]]},
      {"type": "quad", "corners": [[-1, 1, 0], [-1, 1, 0], [1, -1, 0], [1, -1, 0]]},
      {"type": "quad", "space": "screen", "corners": [[0, 0], [16, 16], [32, 32], [48, 48]]},
      {"type": "polygon", "points": [[0, 0, 0], [1, 0, 0], [0, 0, 0], [0, 1, 0], [0, 0, 0]]},
      {"type": "mesh", "vertices": [[-1, 0, 0], [0, 0, 0], [1, 0, 0]], "faces": [[0, 1, 2], [0, 0, 1], [2, 2, 2, 2]]}]},)";
  const Image alone = draw(R"({"type": "torus"})", keys);
  ASSERT_GT(count_drawn(alone), 100);
  for (const std::string mapping : kMappingNames) {
    EXPECT_TRUE(draw(nothings + R"({"type": "torus"})", keys, {"--mapping", mapping}).rgba == alone.rgba)
        << mapping;
  }
}

TEST_F(AwkwardGeometry, AQuadWithARepeatedCornerIsATriangle) {
  const QuadOutline outline{{{30, 4}, {30, 4}, {60, 44}, {4, 40}}};
  for (const std::string mapping : kMappingNames) {
    const Image image =
        draw(white_quad(corner_list(outline, true), true), "", {"--mapping", mapping, "--samples", "1"});
    EXPECT_EQ(count_off_outline(image, outline), 0) << mapping;
  }
}

TEST_F(AwkwardGeometry, ANegativeScaleIsLitAndCulledAsTheMirrorImage) {
  const auto drawn = [&](int sign, const std::string& shading) {
    return draw(
        fmt::format(
            R"({{"type": "group", "scale": [{}, 1, 1], "material": {{"cull": "back", "specular": "#888"}},
                    "children": [{{"type": "cube", "rotate": [25, 35, 5], "position": [1, 0, 0], "scale": 0.7}},
                                 {{"type": "torus", "rotate": [50, 0, 20], "position": [-1, 0, 0]}}]}})",
            sign),
        fmt::format(R"("camera": {{"distance": 5}},
                    "lights": [{{"type": "directional", "direction": [{}, -1, -2]}}],)",
                    sign),
        {"--samples", "1", "--shading", shading});
  };
  for (const std::string shading : {"flat", "gouraud", "phong", "pbr"}) {
    const Image plain = drawn(1, shading);
    const Image mirrored = drawn(-1, shading);
    const auto differs = [&](int x, int y) {
      return !is_within(1, pixel_of(plain, x, y), pixel_of(mirrored, kWidth - 1 - x, y));
    };
    EXPECT_GT(count_drawn(plain), 500);
    // A centre that lies exactly on an edge goes to the face on its right in both pictures.
    EXPECT_LE(count_pixels(differs), 4) << shading;
  }
}

TEST_F(AwkwardGeometry, OffsetAndScaleChangeNothingButRounding) {
  const auto drawn = [&](double offset, double unit) {
    std::string vertices;
    for (const Vec3 p : {Vec3{-1, 0, -1}, {1, 0, -1}, {1, 0, 1}, {-1, 0, 1}, {0.2, 1.5, 0}}) {
      vertices += fmt::format("[{}, {}, {}],", offset + unit * p.x, unit * p.y, unit * p.z - offset);
    }
    return draw(
        fmt::format(
            R"({{"type": "mesh", "vertices": [{0}], "faces": [[1, 0, 4], [2, 1, 4], [3, 2, 4], [0, 3, 4]]}},
                    {{"type": "group", "position": [{1}, 0, -{1}], "scale": {2}, "children": [
                      {{"type": "plane", "scale": 2, "material": {{"texture": {{"checker": {{}}}}}}}},
                      {{"type": "sphere", "scale": 0.5, "position": [-1, 1, 1], "material": {{"specular": "#888"}}}}]}})",
            vertices, offset, unit),
        R"("lights": [{"type": "ambient", "intensity": 0.2},
                              {"type": "directional", "direction": [2, -2, -1], "shadows": true}],)");
  };
  const Image expected = drawn(0, 1);
  ASSERT_GT(count_drawn(expected), 500);
  for (const auto& [offset, unit] : {std::pair{7e6, 0.01}, {0.0, 0.001 / 4}, {0.0, 100'000.0 / 4}}) {
    const Image image = drawn(offset, unit);
    const auto differs = [&](int x, int y) {
      return !is_within(2, pixel_of(image, x, y), pixel_of(expected, x, y));
    };
    // Rounding may move an edge or a shadow past a sample here and there.
    EXPECT_LE(count_pixels(differs), kWidth * kHeight / 200) << offset << " " << unit;
  }
}

}  // namespace
}  // namespace tessera
