#include "core/mesh/tangents.hpp"
#include "tests/model/model_test.hpp"

namespace tessera {
namespace {

TEST(Tangents, RunEastOnASphere) {
  const Mesh mesh = with_tangents(build_shape(Shape::kSphere, {64, 32}), UvSet::kFirst);
  ASSERT_EQ(mesh.tangents.size(), mesh.vertices.size());
  for (std::size_t i = 0; i < mesh.vertices.size(); ++i) {
    const Vertex& vertex = mesh.vertices[i];
    EXPECT_EQ(mesh.tangents[i].w, 1);
    if (std::abs(vertex.normal.y) > 0.99) continue;
    const Vec3 east = glm::normalize(glm::cross(Vec3(0, 1, 0), Vec3(vertex.normal)));
    // The seam has faces on one side only, and they lie half a segment off.
    const bool on_seam = vertex.uv.x == 0 || vertex.uv.x == 1;
    EXPECT_LT(glm::distance(Vec3(mesh.tangents[i]), east), on_seam ? 0.05 : 1e-3);
  }
}

TEST(Tangents, PartWhereTheTextureIsMirrored) {
  // Two squares side by side, in which u is the distance from the edge that they share.
  const Mesh bare =
      build_mesh({.positions = {{-1, 0, 0}, {0, 0, 0}, {1, 0, 0}, {-1, 1, 0}, {0, 1, 0}, {1, 1, 0}},
                  .uvs = {{1, 1}, {0, 1}, {1, 1}, {1, 0}, {0, 0}, {1, 0}},
                  .second_uvs = {{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}},
                  .corners = {0, 1, 4, 3, 1, 2, 5, 4},
                  .face_sizes = {4, 4}});
  const Mesh mesh = with_tangents(bare, UvSet::kFirst);
  EXPECT_EQ(mesh.vertices.size(), 8);
  for (std::size_t i = 0; i < 8; ++i)
    EXPECT_EQ(mesh.tangents[mesh.polygons.corners[i]], Float4(1, 0, 0, 1) * (i < 4 ? -1.0F : 1.0F));
  for (std::size_t i = 0; i < 4; ++i) {
    for (const std::uint32_t corner : mesh.triangles[i]) EXPECT_EQ(mesh.tangents[corner].w, i < 2 ? -1 : 1);
  }
  EXPECT_THAT(with_tangents(bare, UvSet::kSecond).tangents, testing::Each(Float4(0, 1, 0, 1)));
}

TEST(Tangents, AreZeroWithoutUvs) {
  const Mesh bare = build_mesh({.positions = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, .corners = {0, 1, 2}});
  for (const Float4& tangent : with_tangents(bare, UvSet::kSecond).tangents)
    EXPECT_EQ(Float3(tangent), Float3(0));
}

}  // namespace
}  // namespace tessera
