#include <gtest/gtest.h>

#include "core/mapping/bilinear.hpp"
#include "core/mesh/mesh_builder.hpp"
#include "core/tools/mapping_study.hpp"
#include "tests/support/pictures.hpp"

namespace tessera {
namespace {

/// A white texture of `texels` on one mesh, in a picture of 128x128.
Snapshot textured_scene(const Mesh& mesh, glm::ivec2 texels, Layer layer) {
  const Texture texture{
      std::make_shared<const Picture>(plain_image(texels.x, texels.y, {255, 255, 255, 255}))};
  return {.image = {.width = 128, .height = 128, .samples = 1},
          .materials = {{.textures = {Slot::kColor, texture}, .shading = Shading::kUnlit}},
          .instances = {{.mesh = std::make_shared<const Mesh>(mesh), .layer = layer}}};
}

MappingStudy study_screen_quad(const Quad2& q, glm::ivec2 texels) {
  const Mesh quad = build_quad({Vec3(q[0], 0), Vec3(q[1], 0), Vec3(q[2], 0), Vec3(q[3], 0)}, kUnitSquare);
  return study_mappings(textured_scene(quad, texels, Layer::kOver), best_simd_level());
}

TEST(MappingStudy, MeasuresATrapezoidAsGeometrySays) {
  const MappingStudy study = study_screen_quad({{{40, 0}, {80, 0}, {120, 120}, {0, 120}}}, {50, 200});
  EXPECT_NEAR(static_cast<double>(study.textured_pixels), 80 * 120, 120);
  EXPECT_EQ(study.trials[0].worst_error, 0);
  // A share t of the way down, the bilinear mappings show v = t and perspective v = 3t / (1 + 2t). They agree
  // on u. The gap peaks at 2 - √3, and its mean over the area is 1/6.
  for (const int bilinear : {1, 2}) {
    EXPECT_NEAR(study.trials[bilinear].worst_error, 200 * (2 - std::sqrt(3.0)), bilinear == 1 ? 0.05 : 1);
    EXPECT_NEAR(study.trials[bilinear].mean_error, 200.0 / 6, 0.3);
  }
  EXPECT_GT(study.trials[3].mean_error, study.trials[1].mean_error);
  EXPECT_LT(study.trials[1].errors.values[0], 0);
}

TEST(MappingStudy, CountsHolesAndOverdraw) {
  const auto counts = [](glm::ivec2 texels) {
    const RawForward raw = study_screen_quad({{{0, 0}, {40, 0}, {40, 40}, {0, 40}}}, texels).raw_forward;
    return std::array{raw.pixels, raw.holes, raw.overdrawn};
  };
  using Counts = std::array<std::int64_t, 3>;
  EXPECT_EQ(counts({8, 8}), (Counts{1600, 1600 - 64, 0}));
  EXPECT_EQ(counts({40, 40}), (Counts{1600, 0, 0}));
  EXPECT_EQ(counts({80, 8}), (Counts{1600, 1600 - 320, 320}));
}

TEST(MappingStudy, CountsTheHolesThatTheRendererLeaves) {
  Snapshot snapshot = textured_scene(build_shape(Shape::kTorus, {8, 6}), {96, 48}, Layer::kWorld);
  snapshot.instances[0].to_world = {Vec4(1, 0, 0, 0), Vec4(0, 0, 1, 0), Vec4(0, -1, 0, 0), Vec4(0, 0, 0, 1)};
  snapshot.camera = {.eye = {0.2, 0.1, 3}, .shift = {0.1, -0.05}};
  snapshot.image.pixel_aspect = 1.2;
  snapshot.materials[0].cull = Cull::kBack;
  Renderer renderer;
  const RawForward raw = count_raw_forward(snapshot, renderer);

  snapshot.materials[0].mapping = Mapping::kForwardBilinear;
  snapshot.materials[0].gaps = true;
  Image picture;
  renderer.render(snapshot, picture);
  double lit = 0;
  for (std::size_t i = 0; i < picture.rgba.size(); i += 4) lit += picture.rgba[i] / 255.0;
  EXPECT_GT(raw.holes, 500);
  EXPECT_NEAR(static_cast<double>(raw.pixels - raw.holes), lit, 0.03 * lit);
}

}  // namespace
}  // namespace tessera
