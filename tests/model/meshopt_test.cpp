#include <meshoptimizer.h>

#include "core/math/transform.hpp"
#include "tests/model/model_test.hpp"
#include "tests/model/samples.hpp"

namespace tessera {
namespace {

/// What the library's filters encode must come back.
struct Meshopt : ModelTest {
  GltfMaker file;

  int add_accessor(int view, int type, int count, const std::string& shape, bool normalized = false) {
    return file.add(
        "accessors",
        fmt::format("{{'bufferView':{},'componentType':{},'count':{},'type':'{}','normalized':{}}}", view,
                    type, count, shape, normalized));
  }
};

TEST_F(Meshopt, ExponentialPositionsAndASequenceOfIndices) {
  const std::vector<float> corners{-1.5, 0, 0.25, 0, 1024, 0, 3, 0, -0.125};
  // As in the specification: a signed mantissa of 24 bits, under an exponent of -3.
  std::string packed;
  for (const float value : corners)
    packed += bytes_of<std::uint32_t>({0xfd000000 | (static_cast<std::int32_t>(8 * value) & 0xffffff)});
  add_accessor(add_meshopt_view(file, packed, 12, "ATTRIBUTES", "EXPONENTIAL"), 5126, 3, "VEC3");
  add_accessor(add_meshopt_view(file, bytes_of<std::uint32_t>({2, 0, 1}), 4, "INDICES"), 5125, 3, "SCALAR");
  file.add_mesh("'attributes':{'POSITION':0},'indices':1");
  const Mesh mesh = only_mesh(file);
  EXPECT_EQ(mesh.vertices[mesh.triangles.at(0)[0]].position, Float3(3, 0, -0.125));
  EXPECT_EQ(mesh.vertices[mesh.triangles.at(0)[1]].position, Float3(-1.5, 0, 0.25));
}

TEST_F(Meshopt, OctahedralNormalsInBothHalves) {
  const std::vector<float> normals{0.6, 0, 0.8, 0, -0.48, 0.64, -0.6, 0, 0.36, -0.48, -0.8, 0};
  for (const int bits : {8, 16}) {
    file = {};
    file.add_triangle();
    std::string packed(3 * bits / 2, '\0');
    meshopt_encodeFilterOct(packed.data(), 3, bits / 2, bits, normals.data());
    add_accessor(add_meshopt_view(file, packed, bits / 2, "ATTRIBUTES", "OCTAHEDRAL"),
                 bits == 8 ? 5120 : 5122, 3, "VEC3", true);
    file.add_mesh("'attributes':{'POSITION':0,'NORMAL':1}");
    std::string text = file.gltf();
    text.insert(text.find("\"extensions\""), fmt::format("\"byteStride\":{},", bits / 2));
    const Mesh mesh = only_mesh("a.gltf", text);
    for (int i = 0; i < 12; i += 4) {
      EXPECT_LT(
          glm::distance(mesh.vertices.at(i / 4).normal, Float3(normals[i], normals[i + 1], normals[i + 2])),
          bits == 8 ? 0.02 : 1e-4);
    }
  }
}

TEST_F(Meshopt, QuaternionsTurnInstancesWhicheverComponentIsLargest) {
  const std::vector<float> turns{0.8, 0.2, -0.4, 0.4,  0.2,  -0.8, 0.4, 0.4,
                                 0.4, 0.2, 0.8,  -0.4, -0.4, 0.4,  0.2, 0.8};
  std::string packed(32, '\0');
  meshopt_encodeFilterQuat(packed.data(), 4, 8, 14, turns.data());
  file.add_triangle();
  add_accessor(add_meshopt_view(file, packed, 8, "ATTRIBUTES", "QUATERNION"), 5122, 4, "VEC4", true);
  file.add_mesh("'attributes':{'POSITION':0}");
  file.add("nodes", "{'mesh':0,'extensions':{'EXT_mesh_gpu_instancing':{'attributes':{'ROTATION':1}}}}");
  const Model model = read(file);
  for (int i = 0; i < 16; i += 4) {
    const Vec3 axis(turns[i], turns[i + 1], turns[i + 2]);
    const Vec3 point(1, 2, 3);
    const Vec3 turned =
        point + 2.0 * glm::cross(axis, glm::cross(axis, point) + double{turns[i + 3]} * point);
    EXPECT_LT(glm::distance(transform_point(model.rest.parts.at(i / 4).to_model, point), turned), 2e-3);
  }
}

TEST_F(Meshopt, AFilterMustFitItsStride) {
  add_accessor(add_meshopt_view(file, std::string(36, '\0'), 12, "ATTRIBUTES", "QUATERNION"), 5126, 3,
               "VEC3");
  file.add_mesh("'attributes':{'POSITION':0}");
  EXPECT_THAT(error_of(file), HasSubstr("buffer view 0 has an unknown filter, or one that does not fit"));
}

}  // namespace
}  // namespace tessera
