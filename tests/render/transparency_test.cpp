#include "tests/render/render_fixture.hpp"

namespace tessera {
namespace {

using Transparency = RenderTest;

TEST_F(Transparency, AnyNumberOfCrossingLayersBlendInEachPixelsOwnOrder) {
  struct Layer {
    double left_z, right_z, grey, alpha;
  };
  constexpr int kWidth = 140;
  std::vector<Layer> layers;
  std::string objects;
  for (int i = 0; i < 40; ++i) {
    const Layer layer =
        layers.emplace_back(Layer{uniform(-99, 99), uniform(-99, 99), uniform(0, 1), uniform(0, 0.3)});
    const std::string material =
        fmt::format(R"("shading": "unlit", "color": [{}, 0, 0, {}])", layer.grey, layer.alpha);
    objects += card({0, 0}, {kWidth, 3}, material, layer.left_z, layer.right_z) + ",";
  }
  const Image image = draw(flat(kWidth, 3, 1, objects));
  for (int x = 0; x < kWidth; ++x) {
    const auto z_of = [x](const Layer& layer) {
      return std::lerp(layer.left_z, layer.right_z, (x + 0.5) / kWidth);
    };
    std::sort(layers.begin(), layers.end(),
              [&](const Layer& a, const Layer& b) { return z_of(a) < z_of(b); });
    double light = 0;
    for (const Layer& layer : layers) light = std::lerp(light, light_of(255 * layer.grey), layer.alpha);
    EXPECT_NEAR(red_at(image, x, 1), level_of(light), 0.7) << x;
  }
}

TEST_F(Transparency, AnOpaqueFaceHidesTheLayersBehindIt) {
  const Image image = draw(flat(
      4, 4, 4, card({0, 0}, {4, 4}, unlit("#ffffff80"), -1, -1) + "," + card({0, 0}, {2, 4}, unlit("#000"))));
  EXPECT_EQ(red_at(image, 1, 1), 0);
  EXPECT_EQ(red_at(image, 2, 1), 188);
}

TEST_F(Transparency, EdgesOnATransparentBackgroundKeepTheirColour) {
  Snapshot snapshot = flat(2, 2, 4, card({-1, 0}, {0.25, 2}, unlit("#e08020")));
  snapshot.image.background = Color(0, 1, 0, 0);
  const Image image = draw(snapshot);
  EXPECT_EQ(pixel_of(image, 0, 0), (Rgba{0xe0, 0x80, 0x20, 64}));
  EXPECT_EQ(pixel_of(image, 1, 0)[3], 0);
}

TEST_F(Transparency, ACutOutCoversTheSameShareAtEveryDistance) {
  for (const int bar : {1, 7}) {
    const Image fence = painted_image(256, 256, [bar](int x, int) {
      return Rgba{255, 255, 255, x % 8 < bar ? 255 : 0};
    });
    for (const int side : {256, 97, 40, 11, 3}) {
      Snapshot snapshot =
          flat(side, side, 4, card({0, 0}, Vec2(side), R"("shading": "unlit", "alpha": "mask")"));
      set_texture(snapshot, fence);
      EXPECT_NEAR(total_light(draw(snapshot)) / (side * side), bar / 8.0, 0.02) << side;
    }
  }
}

TEST_F(Transparency, AMaskIsAllOrNothingByItsCutoff) {
  const auto masked = [&](std::string_view color) {
    return red_at(draw(flat(2, 2, 4, card({0, 0}, {2, 2}, unlit(color) + R"(, "alpha": "mask")"))), 0, 0);
  };
  EXPECT_EQ(masked("#ffffff7f"), 0);
  EXPECT_EQ(masked("#ffffff80"), 255);
}

TEST_F(Transparency, PassesJudgeAFineCutOutAtThePixelsCentre) {
  Snapshot snapshot = flat(2, 1, 4, card({0, 0}, {2, 1}, R"("alpha": "mask")"));
  set_texture(snapshot, painted_image(18, 1, [](int x, int) {
                return Rgba{9, 9, 9, x == 4 || (x > 8 && x != 13) ? 255 : 0};
              }));
  EXPECT_THAT(pass(snapshot, Pass::kId).values, ElementsAre(1, 0));
}

TEST_F(Transparency, PassesSeeThroughHoles) {
  Snapshot snapshot =
      flat(2, 1, 4, card({0, 0}, {2, 1}, R"("alpha": "mask")", 5, 5) + "," + card({0, 0}, {2, 1}, ""));
  set_texture(snapshot, painted_image(2, 1, [](int x, int) { return Rgba{9, 9, 9, 255 * x}; }));
  EXPECT_THAT(pass(snapshot, Pass::kId).values, ElementsAre(2, 1));
  EXPECT_THAT(pass(snapshot, Pass::kDepth).values, ElementsAre(1000, 995));
}

}  // namespace
}  // namespace tessera
