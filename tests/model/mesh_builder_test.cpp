#include <cmath>
#include <map>
#include <numbers>

#include "tests/model/model_test.hpp"

namespace tessera {
namespace {

constexpr std::array<Vec2, 4> kUnitUvs{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};

/// Two unit squares that share no vertex, meet along the Y axis, and bend there by `degrees`.
RawMesh roof(double degrees, double size = 1) {
  const double half = degrees * std::numbers::pi / 360;
  const Vec3 right = Vec3{std::cos(half), 0, -std::sin(half)} * size;
  const Vec3 left{-right.x, 0, right.z};
  const Vec3 up{0, size, 0};
  return {.positions = {Vec3{0}, right, right + up, up, Vec3{-0.0}, up, left + up, left},
          .corners = {0, 1, 2, 3, 4, 5, 6, 7},
          .face_sizes = {4, 4}};
}

TEST(MeshBuilder, SmoothsAcrossSeamsFlatterThanTheCrease) {
  for (const double size : {1e-3, 1.0, 1e5}) {
    EXPECT_THAT(build_mesh(roof(39, size)).vertices[0].normal, IsNear(Vec3{0, 0, 1}));
    EXPECT_THAT(build_mesh(roof(60, size)).vertices[0].normal, IsNear(Vec3{0.5, 0, std::sqrt(0.75)}));
    EXPECT_THAT(build_mesh(roof(60, size), 61).vertices[4].normal, IsNear(Vec3{0, 0, 1}));
  }
}

TEST(MeshBuilder, CopiesAVertexOnASharpEdgeWithItsAttributes) {
  RawMesh raw = roof(90);
  raw.corners = {0, 1, 2, 3, 0, 3, 6, 7};
  raw.colors.assign(8, Float4{1});
  raw.colors[0] = {1, 0, 0, 0.5};
  const Mesh mesh = build_mesh(raw);
  const std::uint32_t copy = mesh.polygons.corners[4];
  EXPECT_THAT(mesh.vertices[copy].normal, IsNear(Vec3{-std::sqrt(0.5), 0, std::sqrt(0.5)}));
  EXPECT_EQ(mesh.colors.at(copy), raw.colors[0]);
  EXPECT_TRUE(mesh.has_translucent_colors);
  EXPECT_THAT(mesh.polygons.face_of_triangle, ElementsAre(0, 0, 1, 1));
}

TEST(MeshBuilder, KeepsGivenNormalsAndIgnoresFacesWithNoArea) {
  RawMesh raw = roof(20);
  raw.normals.assign(8, Float3{0});
  raw.normals[1] = {0, 3, 4};
  raw.corners.insert(raw.corners.end(), {0, 0, 3, 0, 0, 0, 1, 2});
  raw.face_sizes.insert(raw.face_sizes.end(), {3, 3, 2});
  const Mesh mesh = build_mesh(raw);
  EXPECT_THAT(mesh.vertices[1].normal, IsNear(Vec3{0, 0.6, 0.8}));
  EXPECT_THAT(mesh.vertices[0].normal, IsNear(Vec3{0, 0, 1}));
  for (const Vertex& vertex : mesh.vertices) EXPECT_NEAR(glm::length(vertex.normal), 1, 1e-6);
}

TEST(MeshBuilder, SmoothsAVertexOfVeryManyFaces) {
  constexpr std::uint32_t kFaces = 50000;
  RawMesh raw{.positions = {{0, 0, 1}}};
  for (std::uint32_t i = 0; i < kFaces; ++i) {
    const double angle = 2 * std::numbers::pi * i / kFaces;
    raw.positions.emplace_back(std::cos(angle), std::sin(angle), 0);
    raw.corners.insert(raw.corners.end(), {0, 1 + i, 1 + (i + 1) % kFaces});
  }
  const Mesh mesh = build_mesh(raw);
  EXPECT_EQ(mesh.vertices.size(), kFaces + 1);
  EXPECT_THAT(mesh.vertices[0].normal, IsNear(Vec3{0, 0, 1}));
  EXPECT_GT(build_mesh(raw, 0).vertices.size(), 2 * kFaces);
}

TEST(MeshBuilder, MapCoordinatesKeepTheirDetail) {
  RawMesh raw = roof(30, 0.01);
  EXPECT_EQ(build_mesh(raw).origin, Vec3{0});
  for (Vec3& position : raw.positions) position += Vec3{7'000'000.25, 500'000, -30};
  const Mesh mesh = build_mesh(raw);
  const Mesh quad =
      build_quad({raw.positions[0], raw.positions[1], raw.positions[2], raw.positions[3]}, kUnitUvs);
  for (int i = 0; i < 4; ++i) {
    EXPECT_LT(glm::distance(mesh.origin + Vec3(mesh.vertices[i].position), raw.positions[i]), 1e-8);
    EXPECT_LT(glm::distance(quad.origin + Vec3(quad.vertices[i].position), raw.positions[i]), 1e-8);
  }
  EXPECT_NEAR(mesh.bounds.high.y, 500'000.01, 1e-8);
}

TEST(MeshBuilder, QuadsFaceTheSideFromWhichTheyReadAndKeepToTheirOutline) {
  const Mesh square = build_quad({{{0, 2, 0}, {2, 2, 0}, {2, 0, 0}, {0, 0, 0}}}, kUnitUvs);
  EXPECT_TRUE(square.is_quad);
  EXPECT_EQ(front_area(square), 4);
  EXPECT_EQ(square.vertices[3].normal, Float3(0, 0, 1));

  const Mesh dart = build_quad({{{0, 4, 0}, {1, 1, 0}, {4, 0, 0}, {0, 0, 0}}}, kUnitUvs);
  EXPECT_FALSE(dart.is_quad);
  EXPECT_EQ(front_area(dart), 4);

  std::array<Vec3, 4> bow{{{0, 2, 0}, {2, 2, 0}, {0, 0, 0}, {2, 0, 0}}};
  for (int start = 0; start < 4; ++start, std::rotate(bow.begin(), bow.begin() + 1, bow.end())) {
    const Mesh crossed = build_quad(bow, kUnitUvs);
    EXPECT_FALSE(crossed.is_quad);
    ASSERT_EQ(crossed.triangles.size(), 2);
    for (const Triangle& half : crossed.triangles) {
      EXPECT_THAT(crossed.vertices[half[0]].position, IsNear(Vec3{1, 1, 0}));
      EXPECT_THAT(crossed.vertices[half[1]].normal, IsNear(area_of(crossed, half)));
      EXPECT_EQ(crossed.vertices[half[1]].position.y, crossed.vertices[half[2]].position.y);
    }
  }
}

TEST(MeshBuilder, TextureFrameNeedNotBeSquare) {
  const TextureFrame frame{{1, 2, 3}, {2, 0, 1}, {1, -3, 0}};
  std::array<Vec3, 4> corners;
  for (int i = 0; i < 4; ++i)
    corners[i] = frame.origin + 3 * kUnitUvs[i].x * frame.u + kUnitUvs[i].y * frame.v;
  const Mesh mesh = with_texture_frame(build_quad(corners, kUnitUvs), frame);
  for (int i = 0; i < 4; ++i) EXPECT_THAT(mesh.vertices[i].uv, IsNear(kUnitUvs[i] * Vec2{3, 1}));
  EXPECT_FALSE(mesh.uvs_in_unit_square);
}

TEST(MeshBuilder, ShapesAreClosedAndReadFromOutside) {
  constexpr double kPi = std::numbers::pi;
  const std::map<Shape, double> volumes{{Shape::kCube, 8},
                                        {Shape::kSphere, 4 * kPi / 3},
                                        {Shape::kCylinder, 2 * kPi},
                                        {Shape::kCone, 2 * kPi / 3},
                                        {Shape::kTorus, 2 * kPi * kPi * 0.7 * 0.3 * 0.3},
                                        {Shape::kPlane, 0}};
  for (const auto& [shape, volume] : volumes) {
    for (const std::array<int, 2> segments : {default_segments(shape), {1, 1}, {7, 3}}) {
      SCOPED_TRACE(testing::Message() << static_cast<int>(shape) << " with " << segments[0]);
      const Mesh mesh = build_shape(shape, segments);
      double sum = 0;
      std::map<std::array<float, 6>, int> edges;
      for (const Triangle& triangle : mesh.triangles) {
        const auto at = [&](int i) { return mesh.vertices[triangle[i % 3]]; };
        sum += glm::dot(area_of(mesh, triangle), Vec3(at(0).position)) / 3;
        ASSERT_GT(glm::dot(area_of(mesh, triangle), Vec3(at(0).normal + at(1).normal + at(2).normal)), 0);
        // With v running down, a texture that is not mirrored has its corners clockwise.
        ASSERT_LT(cross(Vec2(at(1).uv - at(0).uv), Vec2(at(2).uv - at(0).uv)), 0);
        for (int i = 0; i < 3; ++i) {
          const Float3 a = at(i).position;
          const Float3 b = at(i + 1).position;
          ++edges[{a.x, a.y, a.z, b.x, b.y, b.z}];
          --edges[{b.x, b.y, b.z, a.x, a.y, a.z}];
        }
      }
      const auto open =
          std::count_if(edges.begin(), edges.end(), [](const auto& edge) { return edge.second > 0; });
      EXPECT_EQ(open, shape == Shape::kPlane ? 2 * (segments[0] + segments[1]) : 0);
      EXPECT_TRUE(mesh.uvs_in_unit_square);
      EXPECT_EQ(glm::clamp(mesh.bounds.low, -1.0, 1.0), mesh.bounds.low);
      EXPECT_EQ(glm::clamp(mesh.bounds.high, -1.0, 1.0), mesh.bounds.high);
      EXPECT_TRUE(segments != default_segments(shape) || std::abs(sum - volume) <= volume / 100) << sum;
    }
  }
}

}  // namespace
}  // namespace tessera
