#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <glm/gtc/matrix_transform.hpp>
#include <numbers>
#include <random>

#include "core/trace/kernels.hpp"

namespace tessera {
namespace {

using Corners = std::array<Vec3, 3>;

struct Crossing {
  double distance;
  Vec2 barycentric;
  /// The least barycentric coordinate, which is negative outside the triangle.
  double inset;
};

/// Möller and Trumbore's test, in doubles.
Crossing crossing_of(const Ray& ray, const Corners& corners) {
  const Vec3 second = corners[1] - corners[0], third = corners[2] - corners[0];
  const Vec3 way = ray.direction, from = Vec3(ray.origin) - corners[0];
  const Vec3 p = glm::cross(way, third), q = glm::cross(from, second);
  const Vec3 solved = Vec3(glm::dot(third, q), glm::dot(from, p), glm::dot(way, q)) / glm::dot(second, p);
  return {solved.x, {solved.y, solved.z}, std::min({solved.y, solved.z, 1 - solved.y - solved.z})};
}

Corners corners_of(const TreeInstance& instance, std::size_t triangle) {
  const Mesh& mesh = instance.mesh->mesh;
  Corners corners{};
  for (int k = 0; k < 3; ++k)
    corners[k] = instance.to_view * Vec4(mesh.vertices[mesh.triangles[triangle][k]].position, 1);
  return corners;
}

void add_vertex(Mesh& mesh, Float3 position) {
  mesh.vertices.push_back({position});
  mesh.bounds.add(mesh.origin + Vec3(position));
}

/// Squares of two triangles each, between the points `at(column, row)`.
template <class At>
Mesh grid(std::uint32_t columns, std::uint32_t rows, const At& at) {
  Mesh mesh;
  for (std::uint32_t y = 0; y <= rows; ++y) {
    for (std::uint32_t x = 0; x <= columns; ++x) {
      add_vertex(mesh, at(x, y));
      const std::uint32_t here = y * (columns + 1) + x, below = here + columns + 1;
      if (x < columns && y < rows)
        mesh.triangles.insert(mesh.triangles.end(), {{here, here + 1, below}, {here + 1, below + 1, below}});
    }
  }
  return mesh;
}

/// Closed, since the points of its seam and its poles are the same floats.
Mesh ball(std::uint32_t columns, std::uint32_t rows) {
  return grid(columns, rows, [&](std::uint32_t x, std::uint32_t y) {
    const double turn = 2 * std::numbers::pi * (x % columns) / columns, tilt = std::numbers::pi * y / rows;
    const double radius = y % rows == 0 ? 0 : std::sin(tilt);
    return Vec3(radius * std::cos(turn), std::cos(tilt), radius * std::sin(turn));
  });
}

class Tree : public testing::Test {
 protected:
  double uniform(double low, double high) { return std::uniform_real_distribution(low, high)(random_); }
  Vec3 point(double reach) {
    return {uniform(-reach, reach), uniform(-reach, reach), uniform(-reach, reach)};
  }
  Mat4 turn() {
    const double angle = uniform(0, 6);
    return glm::rotate(Mat4(1), angle, point(1));
  }
  Mat4 placement(Vec3 scale, double reach) {
    const Mat4 move = glm::translate(Mat4(1), point(reach));
    return glm::scale(move * turn(), scale);
  }

  /// Loose triangles around zero.
  Mesh soup(std::uint32_t count, double size = 1, Vec3 origin = Vec3(0)) {
    Mesh mesh{.origin = origin};
    for (std::uint32_t i = 0; i < count; ++i) {
      const Vec3 centre = point(size);
      for (int k = 0; k < 3; ++k) add_vertex(mesh, centre + point(0.4 * size));
      mesh.triangles.push_back({3 * i, 3 * i + 1, 3 * i + 2});
    }
    return mesh;
  }

  static Ray ray_to(Vec3 target, Vec3 from) {
    return {.origin = from, .direction = glm::normalize(target - Vec3(Float3(from)))};
  }

  struct Found {
    std::vector<Hit> hits;
    std::vector<Blockage> blockages;
  };

  /// Also checks that every level finds the same, bit for bit.
  static Found trace(const SceneTree& tree, const std::vector<Ray>& rays) {
    Found first;
    for (const SimdLevel level : supported_simd_levels()) {
      Found found{std::vector<Hit>(rays.size()), std::vector<Blockage>(rays.size())};
      trace_kernels(level).find_hits(tree, rays, found.hits);
      trace_kernels(level).find_blockages(tree, rays, found.blockages);
      if (first.hits.empty()) first = found;
      const auto bits = [](const Hit& hit) { return std::bit_cast<std::array<std::uint32_t, 5>>(hit); };
      EXPECT_TRUE(std::ranges::equal(found.hits, first.hits, {}, bits, bits)) << simd_level_name(level);
      EXPECT_TRUE(found.blockages == first.blockages) << simd_level_name(level);
    }
    return first;
  }

  static int count_misses(const SceneTree& tree, const std::vector<Ray>& rays) {
    const Found found = trace(tree, rays);
    int misses = 0;
    for (std::size_t i = 0; i < rays.size(); ++i)
      if (found.hits[i].instance == kNoInstance || found.blockages[i] == Blockage::kNone) ++misses;
    return misses;
  }

  struct Truth {
    Hit hit{std::numeric_limits<float>::infinity()};
    Blockage blockage = Blockage::kNone;
    /// It passes so near an edge that floats may say otherwise.
    bool is_close_call = false;
  };
  struct Face {
    Corners corners;
    std::int32_t instance, triangle;
    bool is_translucent;
  };

  static Truth brute_force(const std::vector<Face>& faces, const Ray& ray) {
    Truth truth;
    for (const Face& face : faces) {
      const Crossing crossing = crossing_of(ray, face.corners);
      if (!(crossing.distance > 0 && crossing.distance < ray.reach && crossing.inset > -1e-3)) continue;
      truth.is_close_call |= crossing.inset < 1e-3;
      if (truth.blockage != Blockage::kOpaque)
        truth.blockage = face.is_translucent ? Blockage::kOnlyTranslucent : Blockage::kOpaque;
      if (crossing.distance < truth.hit.distance)
        truth.hit = {static_cast<float>(crossing.distance), face.instance, face.triangle,
                     crossing.barycentric};
    }
    return truth;
  }

  void expect_as_brute_force(const std::vector<TreeInstance>& instances, int count = 200) {
    std::vector<Face> faces;
    for (std::int32_t i = 0; i < std::ssize(instances); ++i)
      for (std::int32_t k = 0; instances[i].mesh && k < std::ssize(instances[i].mesh->mesh.triangles); ++k)
        faces.push_back({corners_of(instances[i], k), i, k, instances[i].is_translucent});
    std::vector<Ray> rays;
    for (int i = 0; i < count; ++i) {
      const Corners& aim = faces[random_() % faces.size()].corners;
      const Vec3 target = i % 4 == 0 ? point(3) : 0.2 * aim[0] + 0.3 * aim[1] + 0.5 * aim[2];
      rays.push_back(ray_to(target, point(3)));
      if (i % 3 == 0) rays.back().reach = static_cast<float>(uniform(0, 4));
    }
    const Found found = trace(SceneTree(instances, Mat3(turn())), rays);
    int compared = 0;
    for (int i = 0; i < count && !HasFailure(); ++i) {
      const Truth truth = brute_force(faces, rays[i]);
      if (truth.is_close_call) continue;
      EXPECT_EQ(found.blockages[i], truth.blockage) << i;
      EXPECT_EQ(found.hits[i].instance, truth.hit.instance) << i;
      if (truth.hit.instance == kNoInstance) continue;
      ++compared;
      EXPECT_EQ(found.hits[i].triangle, truth.hit.triangle) << i;
      // Rounding moves a face along its normal, which a grazing ray magnifies.
      const Corners met = corners_of(instances[truth.hit.instance], truth.hit.triangle);
      const Vec3 normal = glm::normalize(glm::cross(met[1] - met[0], met[2] - met[0]));
      EXPECT_NEAR(found.hits[i].distance, truth.hit.distance,
                  1e-5 / std::abs(glm::dot(normal, Vec3(rays[i].direction))))
          << i;
      EXPECT_LT(glm::distance(found.hits[i].barycentric, truth.hit.barycentric), 2e-3) << i;
    }
    EXPECT_GT(compared, count / 3);
  }

  std::mt19937 random_{1};
};

TEST_F(Tree, FindsWhatBruteForceFindsInAMeshOfAnyCount) {
  for (const std::uint32_t count : {1, 7, 8, 9, 16, 17, 65, 1000}) {
    SCOPED_TRACE(count);
    const Mesh mesh = soup(count);
    const MeshTree tree(mesh);
    expect_as_brute_force({{&tree, placement(Vec3(1), 1)}});
  }
}

TEST_F(Tree, FindsWhatBruteForceFindsInAMeshOfAnySizeOrPlace) {
  for (const double size : {1e-15, 1e-6, 1.0, 1e6, 1e15}) {
    SCOPED_TRACE(size);
    const Mesh mesh = soup(60, size, Vec3(5e5, 100, 4e6) * size);
    const MeshTree tree(mesh);
    expect_as_brute_force({{&tree, placement(Vec3(1 / size), 1)}});
  }
}

TEST_F(Tree, FindsWhatBruteForceFindsInMirroredAndSquashedInstances) {
  const Mesh mesh = soup(40), single = soup(1);
  const MeshTree tree(mesh), single_tree(single);
  std::vector<TreeInstance> instances{{}};
  for (const Vec3 scale : {Vec3(1), Vec3(-1, 1, 1), Vec3(-0.5), Vec3(2, 0.1, -1), Vec3(1, 0.01, 1)}) {
    instances.push_back({&tree, placement(scale, 2), instances.size() % 2 == 0});
    instances.push_back({&tree, placement(scale, 2) * turn()});
  }
  // The faces of a flattened mesh would tie, so this one has only one.
  instances.push_back({&single_tree, placement({3, 0, 3}, 1)});
  expect_as_brute_force(instances, 600);
}

TEST_F(Tree, FindsAFlatMeshHoweverThinItIsSquashed) {
  const Mesh mesh = grid(5, 5, [](double x, double y) { return Vec3(x / 4, (x + y) / 8, y / 4); });
  const MeshTree tree(mesh);
  for (const double thickness : {1e-2, 1e-4, 1e-5, 2e-6, 1e-9, 0.0}) {
    SCOPED_TRACE(thickness);
    expect_as_brute_force({{&tree, placement({1, thickness, 1}, 1)}});
  }
}

TEST_F(Tree, FindsWhatBruteForceFindsAmongThousandsOfInstances) {
  const Mesh small = soup(1), large = soup(20);
  const MeshTree small_tree(small), large_tree(large);
  std::vector<TreeInstance> instances(5000);
  for (std::size_t i = 0; i < instances.size(); ++i)
    instances[i] = {i % 100 == 0 ? &large_tree : &small_tree, placement(Vec3(i % 2 == 0 ? 0.3 : -0.3), 3),
                    i % 3 == 0};
  expect_as_brute_force(instances, 100);
}

TEST_F(Tree, NoRayLeavesAClosedMeshByAnEdgeOrAVertex) {
  for (const Mesh& mesh : {ball(4, 2), ball(24, 12)}) {
    const MeshTree tree(mesh);
    for (const Vec3 scale : {Vec3(1), Vec3(-1, 1, 1), Vec3(3, 0.01, 1), Vec3(1e-3)}) {
      const TreeInstance instance{&tree, placement(scale, 2)};
      std::vector<Ray> rays;
      for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
        const Corners corners = corners_of(instance, i);
        const Vec3 inside = instance.to_view * Vec4(point(0.2), 1);
        for (int k = 0; k < 3; ++k)
          for (const double along : {0.0, 0.5, uniform(0, 1)})
            rays.push_back(ray_to(glm::mix(corners[k], corners[(k + 1) % 3], along), inside));
      }
      EXPECT_EQ(count_misses(SceneTree({&instance, 1}, Mat3(turn())), rays), 0) << scale.x;
    }
  }
}

// These rays lie in the very planes of the tree's boxes.
TEST_F(Tree, NoRayAlongAnAxisPassesTheLinesOfAGrid) {
  for (int axis = 0; axis < 3; ++axis) {
    const auto at = [&](double x, double y, double z) {
      Vec3 turned(0);
      for (int k = 0; k < 3; ++k) turned[(axis + k) % 3] = Vec3(x, y, z)[k];
      return turned;
    };
    const Mesh mesh = grid(16, 16, [&](double x, double y) { return at(x, y, 0); });
    const MeshTree tree(mesh);
    const TreeInstance instance{&tree};
    std::vector<Ray> rays;
    for (int x = 1; x < 32; ++x)
      for (int y = 1; y < 32; ++y)
        for (const double z : {-2, 2})
          rays.push_back(ray_to(at(x / 2.0, y / 2.0, 0), at(x / 2.0, y / 2.0, z)));
    EXPECT_EQ(count_misses(SceneTree({&instance, 1}, Mat3(1)), rays), 0) << axis;
  }
}

TEST_F(Tree, OfEquallyNearFacesTheEarliestWins) {
  Mesh mesh = soup(1);
  mesh.triangles.resize(100, mesh.triangles[0]);
  const MeshTree tree(mesh);
  std::vector<TreeInstance> instances(30, {&tree});
  instances[0] = {};
  const Corners corners = corners_of(instances[1], 0);
  std::vector<Ray> rays(50);
  for (Ray& ray : rays) ray = ray_to((corners[0] + corners[1] + corners[2]) / 3.0, point(3));
  for (const Hit& hit : trace(SceneTree(instances, Mat3(1)), rays).hits)
    EXPECT_EQ(std::pair(hit.instance, hit.triangle), std::pair(1, 0));
}

TEST_F(Tree, ARayCanMeetTheInstanceThatItLeavesUnlessThatIsFlat) {
  const Mesh round = ball(8, 4), flat = grid(1, 1, [](double x, double y) { return Vec3(x, y, -0.5); });
  const MeshTree round_tree(round), flat_tree(flat);
  const std::vector<TreeInstance> instances{{&round_tree}, {&flat_tree}};
  const auto leaving = [](std::int32_t instance, float z) {
    return Ray{.origin = {0.1, 0.2, 0}, .direction = {0, 0, z}, .leaves = instance};
  };
  const Found found = trace(SceneTree(instances, Mat3(1)), {leaving(0, -1), leaving(1, -1), leaving(0, 1)});
  EXPECT_EQ(found.hits[0].instance, 1);
  EXPECT_EQ(found.hits[1].instance, 0);
  EXPECT_EQ(found.hits[2].instance, 0);
}

TEST_F(Tree, NothingIsFoundInAnEmptySceneOrByABrokenRay) {
  EXPECT_EQ(count_misses(SceneTree({}, Mat3(1)), {ray_to({0, 0, 1}, Vec3(0))}), 1);
  const Mesh mesh = ball(8, 4);
  const MeshTree tree(mesh);
  const TreeInstance instance{&tree};
  const float nan = std::numeric_limits<float>::quiet_NaN();
  EXPECT_EQ(count_misses(SceneTree({&instance, 1}, Mat3(1)), {{Float3(0), 9, Float3(nan)},
                                                              {Float3(nan), 9, {0, 0, 1}},
                                                              {Float3(0), nan, {0, 0, 1}},
                                                              {Float3(0), 0, {0, 0, 1}},
                                                              {Float3(0), 9, Float3(0)}}),
            5);
}

}  // namespace
}  // namespace tessera
