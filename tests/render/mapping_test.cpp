#include "tests/render/render_fixture.hpp"

namespace tessera {
namespace {

class Mappings : public RenderTest {
 protected:
  static constexpr int kSide = 72;
  using Corners = std::array<Vec2, 4>;

  /// Convex, of either winding.
  Corners random_corners() {
    const double turn = random() % 2 == 0 ? 1 : -1;
    const double start = uniform(0, 7);
    Corners corners;
    for (int k = 0; k < 4; ++k) {
      const double angle = start + turn * (k + uniform(-0.3, 0.3)) * std::numbers::pi / 2;
      corners[k] = Vec2(std::cos(angle) * 34, std::sin(angle) * 28) + kSide / 2.0;
    }
    return corners;
  }

  Snapshot screen_quad(const Corners& c, std::string_view mapping, std::string_view more = "") {
    return flat(
        kSide, kSide, 1,
        fmt::format(R"({{"type": "quad", "space": "screen", "corners": [[{},{}], [{},{}], [{},{}], [{},{}]],
        "material": {{"mapping": "{}", {}}}}})",
                    c[0].x, c[0].y, c[1].x, c[1].y, c[2].x, c[2].y, c[3].x, c[3].y, mapping, more));
  }

  static Vec2 blend(const Corners& c, Vec2 st) {
    return glm::mix(glm::mix(c[0], c[1], st.x), glm::mix(c[3], c[2], st.x), st.y);
  }

  /// How far from its own centre any pixel's texture point is, once `to_pixel` has sent it back.
  template <class ToPixel>
  double worst_round_trip(const Snapshot& snapshot, const ToPixel& to_pixel) {
    const FloatImage uv = pass(snapshot, Pass::kUv);
    double worst = 0;
    int drawn = 0;
    for (int y = 0; y < uv.height; ++y) {
      for (int x = 0; x < uv.width; ++x) {
        if (value_at(uv, x, y).z == 0) continue;
        worst = std::max(worst, glm::distance(to_pixel(Vec2(value_at(uv, x, y))), Vec2(x, y) + 0.5));
        ++drawn;
      }
    }
    EXPECT_GT(drawn, 200);
    return worst;
  }
};

TEST_F(Mappings, InverseQuadraticUndoesTheBlend) {
  for (int round = 0; round < 20; ++round) {
    const Corners corners = random_corners();
    EXPECT_LT(worst_round_trip(screen_quad(corners, "inverse-quadratic"),
                               [&](Vec2 st) { return blend(corners, st); }),
              0.01);
  }
}

TEST_F(Mappings, ForwardBilinearLandsAPointInEveryPixel) {
  for (int round = 0; round < 20; ++round) {
    const Corners corners = random_corners();
    const double worst = worst_round_trip(screen_quad(corners, "forward-bilinear"),
                                          [&](Vec2 st) { return blend(corners, st); });
    EXPECT_LT(worst, 0.71);
    EXPECT_GT(worst, 0.1) << "a scattered point is seldom at the very centre";
  }
}

TEST_F(Mappings, AffineIsLinearOnEachTriangle) {
  for (int round = 0; round < 20; ++round) {
    const Corners c = random_corners();
    EXPECT_LT(worst_round_trip(screen_quad(c, "affine"),
                               [&](Vec2 st) {
                                 return st.x > st.y ? c[0] + st.x * (c[1] - c[0]) + st.y * (c[2] - c[1])
                                                    : c[0] + st.y * (c[3] - c[0]) + st.x * (c[2] - c[3]);
                               }),
              0.01);
  }
}

TEST_F(Mappings, ScreenToPlaneUndoesThePerspectiveOfAFlatQuad) {
  for (int round = 0; round < 20; ++round) {
    const Corners in_plane = random_corners();
    const Vec2 slope(uniform(-0.7, 0.7), uniform(-0.7, 0.7));
    const auto in_space = [&](Vec2 point) { return Vec3(point - 36.0, glm::dot(point - 36.0, slope) - 60); };
    std::string corners;
    for (const Vec2 corner : in_plane)
      corners += fmt::format("[{},{},{}],", in_space(corner).x, in_space(corner).y, in_space(corner).z);
    const Snapshot snapshot = snap(with_objects(
        fmt::format(R"({{"type": "quad", "corners": [{}]}})", corners),
        R"("image": {"width": 80, "height": 80}, "camera": {"position": [0, 0, 0], "rotate": [0, 0, 0], "fov": 90})"));
    EXPECT_LT(worst_round_trip(snapshot,
                               [&](Vec2 st) {
                                 const Vec3 point = in_space(blend(in_plane, st));
                                 return 40.0 + 40.0 * Vec2(point.x, -point.y) / -point.z;
                               }),
              0.01);
  }
}

TEST_F(Mappings, ATextureAtItsOwnSizeIsCopiedExactly) {
  const Image texture = noise_image(kSide, kSide, 3);
  for (const char* mapping : kMappingNames) {
    for (const Filter filter :
         {Filter::kNearest, Filter::kBilinear, Filter::kTrilinear, Filter::kAnisotropic}) {
      Snapshot snapshot = screen_quad({{{0, 0}, {kSide, 0}, {kSide, kSide}, {0, kSide}}}, mapping);
      snapshot.image.samples = 4;
      set_texture(snapshot, texture, filter);
      EXPECT_TRUE(draw(snapshot).rgba == texture.rgba) << mapping;
    }
  }
}

TEST_F(Mappings, WithGapsEachTexelLightsOnePixel) {
  Snapshot snapshot =
      screen_quad(random_corners(), "forward-bilinear", R"("gaps": true, "texture": {"checker": {}})");
  EXPECT_EQ(count_lit(draw(snapshot)), 32) << "the white cells";
  set_texture(snapshot, plain_image(8, 8, {255, 255, 255, 255}));
  EXPECT_EQ(count_lit(draw(snapshot)), 64);
}

TEST_F(Mappings, WithGapsTheFacesOfAMeshShareTheTexelsOut) {
  for (const int segments : {3, 5, 20}) {
    Snapshot snapshot = flat(
        120, 120, 1,
        fmt::format(
            R"({{"type": "plane", "segments": {}, "rotate": [90, 0, 0], "scale": 60, "position": [60, -60, 0],
        "material": {{"shading": "unlit", "mapping": "forward-bilinear", "gaps": true}}}})",
            segments));
    set_texture(snapshot, plain_image(8, 8, {255, 255, 255, 255}));
    const Image image = draw(snapshot);
    EXPECT_EQ(
        count_pixels(image,
                     [&](int x, int y) { return (red_at(image, x, y) > 0) != (x % 15 == 7 && y % 15 == 7); }),
        0)
        << segments;
  }
}

TEST_F(Mappings, AQuadThroughTheNearPlaneIsReported) {
  const auto fallbacks = [&](double near_z) {
    Image image;
    return renderer
        .render(
            snap(with_objects(
                card({-1, -1}, {1, 1}, R"("mapping": "affine")", -5, near_z),
                R"("image": {"width": 8, "height": 8}, "camera": {"position": [0, 0, 0], "rotate": [0, 0, 0]})")),
            image)
        .fallbacks;
  };
  EXPECT_THAT(fallbacks(-1), IsEmpty());
  EXPECT_THAT(fallbacks(1), SizeIs(1));
}

}  // namespace
}  // namespace tessera
