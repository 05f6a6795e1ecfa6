#include "core/image/mipmap.hpp"
#include "tests/render/render_fixture.hpp"

namespace tessera {
namespace {

class Filters : public RenderTest {
 protected:
  static constexpr int kWidth = 96;
  static constexpr int kHeight = 54;

  Image grazing_floor(int zoom, std::string_view filter, std::string_view mapping) {
    return draw(snap(with_objects(
        fmt::format(
            R"({{"type": "quad", "corners": [[-30,0,-40], [30,0,-40], [3,0,-1], [-3,0,-1]], "uvs": [[-2,0], [2,0], [0.2,3], [-0.2,3]],
            "material": {{"shading": "unlit", "mapping": "{}", "texture": {{"checker": {{"cells": 16}}, "filter": "{}"}}}}}})",
            mapping, filter),
        fmt::format(
            R"("image": {{"width": {}, "height": {}, "samples": 16}}, "camera": {{"position": [0,1,0], "look_at": [0,0,-6], "fov": 20}})",
            kWidth * zoom, kHeight * zoom))));
  }

  /// In decibels, against `large` averaged down in linear light.
  static double closeness(const Image& small, const Image& large) {
    const int zoom = large.width / small.width;
    double squares = 0;
    for (int y = 0; y < small.height; ++y) {
      for (int x = 0; x < small.width; ++x) {
        double light = 0;
        for (int i = 0; i < zoom * zoom; ++i)
          light += light_of(red_at(large, x * zoom + i % zoom, y * zoom + i / zoom));
        squares += std::pow(level_of(light / (zoom * zoom)) - red_at(small, x, y), 2);
      }
    }
    return 10 * std::log10(255.0 * 255 * small.width * small.height / squares);
  }
};

TEST_F(Filters, AnisotropicIsThreeDecibelsCloserToTheTruthOnAGrazingFloor) {
  const Image truth = grazing_floor(8, "trilinear", "screen-to-plane");
  EXPECT_GE(closeness(grazing_floor(1, "anisotropic", "screen-to-plane"), truth),
            closeness(grazing_floor(1, "trilinear", "screen-to-plane"), truth) + 3);
}

TEST_F(Filters, AnisotropicKeepsDetailAcrossASquashedTextureUnderEveryMapping) {
  const Image stripes = painted_image(32, 256, [](int x, int) {
    return x % 2 == 0 ? Rgba{255, 255, 255, 255} : Rgba{0, 0, 0, 255};
  });
  for (const char* mapping : kMappingNames) {
    Snapshot snapshot = flat(
        32, 16, 1, card({0, 0}, {32, 16}, fmt::format(R"("shading": "unlit", "mapping": "{}")", mapping)));
    set_texture(snapshot, stripes);
    const Image image = draw(snapshot);
    EXPECT_EQ(count_pixels(image, [&](int x, int y) { return red_at(image, x, y) != red_at(stripes, x, 0); }),
              0)
        << mapping;
  }
}

TEST_F(Filters, EveryMipLevelKeepsTheMeanWhateverTheSides) {
  for (const auto& [width, height] : {std::pair{1, 1}, {16, 16}, {37, 21}, {100, 3}, {1, 77}, {24, 9}}) {
    const Image image = noise_image(width, height, width);
    const Mipmap mipmap(image, {});
    mipmap.store_from(0);
    EXPECT_EQ(mipmap.level_count(), std::bit_width(static_cast<unsigned>(std::max(width, height))));
    for (int index = 0; index < mipmap.level_count(); ++index) {
      const Mipmap::Level level = mipmap.levels()[index];
      const glm::ivec2 size(level.width, level.height);
      double sum = 0;
      for (int i = 0; i < size.x * size.y; ++i)
        sum += mipmap.texels()[level.index(1 + i % size.x, 1 + i / size.x)][0];
      EXPECT_NEAR(sum / kTexelOne / (size.x * size.y), total_light(image) / (width * height), 2e-4);
    }
  }
}

TEST(Mipmap, GivesTheSameTexelsBeforeItsLevelsAreStored) {
  for (const auto& [width, height] : {std::pair{256, 128}, {130, 66}, {33, 64}, {1, 1}}) {
    const Image image = noise_image(width, height, width);
    for (const auto kind : {TexelCoding::kColor, TexelCoding::kData, TexelCoding::kCutout}) {
      const Mipmap stored(image, {kind, true, 100});
      stored.store_from(0);
      for (int index = 0; index < stored.level_count(); ++index) {
        const Mipmap::Level level = stored.levels()[index];
        const glm::ivec2 size(level.width, level.height);
        const Mipmap fresh(image, {kind, true, 100});
        // The borders come first, before so much is read that the level gets stored.
        for (int i = 0; i < 600; ++i) {
          const int x = i < 4 ? i % 2 * size.x : i * 37 % (size.x + 1);
          const int y = i < 4 ? i / 2 * size.y : i * 53 % (size.y + 1);
          const std::int32_t at[] = {level.index(x, y)};
          Mipmap::Quad quad;
          fresh.read_quads(at, &quad);
          const Texel* texels = stored.texels() + at[0];
          ASSERT_EQ(quad, (Mipmap::Quad{texels[0], texels[1], texels[Mipmap::kRowStep],
                                        texels[Mipmap::kRowStep + 1]}));
        }
      }
    }
  }
}

TEST(Mipmap, StoresAFineLevelOnlyOnceItIsReadOften) {
  const Image image = noise_image(256, 256, 1);
  const Mipmap mipmap(image, {});
  const auto read = [&](int level, int times) {
    const std::vector<std::int32_t> at(times, mipmap.levels()[level].index(3, 3));
    mipmap.read_quads(at, std::vector<Mipmap::Quad>(times).data());
  };
  read(4, 1);
  read(0, 10);
  EXPECT_EQ(mipmap.first_stored(), mipmap.levels()[2].start);
  read(0, 10000);
  EXPECT_EQ(mipmap.first_stored(), 0);
}

TEST_F(Filters, BilinearBlendsAcrossTheSeamOnlyWhenRepeating) {
  const Image texture = painted_image(17, 1, [](int x, int) { return Rgba{x == 16 ? 255 : 0, 0, 0, 255}; });
  Snapshot snapshot = flat(34, 1, 1, card({0, 0}, {34, 1}, unlit("#fff")));
  set_texture(snapshot, texture, Filter::kBilinear);
  EXPECT_EQ(red_at(draw(snapshot), 0, 0), 0);
  EXPECT_NEAR(red_at(draw(snapshot), 31, 0), level_of(0.25), 0.6);
  snapshot.materials.at(snapshot.instances[0].material).textures[Slot::kColor].wrap_u = Wrap::kRepeat;
  EXPECT_NEAR(red_at(draw(snapshot), 0, 0), level_of(0.25), 0.6);
}

TEST(Picture, KeepsEveryMipmapOfAFrameButNotThoseOfAllFrames) {
  const auto cut_at = [](const Picture& picture, int cutoff) {
    TexelCoding coding;
    coding.cutoff = cutoff;
    return picture.mipmap(coding);
  };
  const Picture crowded(plain_image(4, 4, {9, 9, 9, 99}));
  std::vector<std::shared_ptr<const Mipmap>> frame;
  for (int cutoff = 1; cutoff <= 20; ++cutoff) frame.push_back(cut_at(crowded, cutoff));
  const std::vector<std::weak_ptr<const Mipmap>> made(frame.begin(), frame.end());
  frame.clear();
  for (int cutoff = 1; cutoff <= 20; ++cutoff) EXPECT_EQ(cut_at(crowded, cutoff), made[cutoff - 1].lock());

  const Picture animated(plain_image(4, 4, {9, 9, 9, 99}));
  const std::weak_ptr<const Mipmap> first = cut_at(animated, 1);
  for (int cutoff = 2; cutoff <= 20; ++cutoff) cut_at(animated, cutoff);
  EXPECT_TRUE(first.expired());
}

}  // namespace
}  // namespace tessera
