#include <cmath>
#include <random>

#include "tests/model/model_test.hpp"
#include "tests/model/samples.hpp"

namespace tessera {
namespace {

/// Holds the model to what `Mesh` promises.
void expect_sound(const Model& model) {
  const Pose pose = model.animator ? model.animator->pose_within_frame(0, 0.5, 0.5) : model.rest;
  for (const ModelPart& part : pose.parts) {
    const Mesh& mesh = *part.mesh;
    ASSERT_TRUE(!part.material || *part.material < model.materials.size());
    ASSERT_TRUE(mesh.colors.empty() || mesh.colors.size() == mesh.vertices.size());
    for (const Vertex& vertex : mesh.vertices) {
      ASSERT_TRUE(std::isfinite(glm::length(Vec3(vertex.position)) + glm::length(Vec2(vertex.uv))));
    }
    for (const Triangle& triangle : mesh.triangles) {
      for (const std::uint32_t corner : triangle)
        ASSERT_NEAR(glm::length(mesh.vertices.at(corner).normal), 1, 1e-5);
    }
    for (const Segment& line : mesh.lines) ASSERT_LT(std::max(line[0], line[1]), mesh.vertices.size());
    for (const std::uint32_t point : mesh.points) ASSERT_LT(point, mesh.vertices.size());
  }
}

struct Damage : ModelTest {
  std::vector<SampleFile> samples = sample_models();

  Damage() {
    folder.write("a.png", picture_file({1, 2, 3, 4}));
    for (const SampleFile& sample : samples) folder.write(sample.name, sample.content);
  }

  /// Whether the file is read. If not, the error must name a file.
  bool survives(const std::string& name, const std::string& content) {
    try {
      if (name == "a.mtl") replace(name, content);
      expect_sound(name == "a.mtl" ? read("a.obj", samples[1].content) : read(name, content));
      return true;
    } catch (const Error& error) {
      EXPECT_THAT(error.what(), testing::StartsWith(folder.path().string()));
      return false;
    }
  }
};

TEST_F(Damage, EveryTruncationIsRefusedWhereTheFormatCanTell) {
  for (const SampleFile& sample : samples) {
    const bool can_tell = sample.name != "a.obj" && sample.name != "a.mtl";
    for (std::size_t size = 0; size < sample.content.size(); ++size) {
      EXPECT_FALSE(survives(sample.name, sample.content.substr(0, size)) && can_tell)
          << sample.name << " " << size;
    }
    EXPECT_TRUE(survives(sample.name, sample.content)) << sample.name;
    EXPECT_THAT(said, IsEmpty()) << sample.name;
  }
}

TEST_F(Damage, ChangedBytesGiveASoundModelOrAnError) {
  constexpr std::string_view kLikelyBytes{"0123456789-e./ \n\0\x7f\xff", 19};
  std::mt19937 random(1);
  for (const SampleFile& sample : samples) {
    for (int round = 0; round < 300; ++round) {
      std::string content = sample.content;
      const std::size_t at = random() % content.size();
      content[at] = kLikelyBytes[random() % kLikelyBytes.size()];
      SCOPED_TRACE(testing::Message() << sample.name << " at " << at);
      survives(sample.name, content);
    }
    folder.write(sample.name, sample.content);
  }
}

/// The zip's checksums would stop every change to the file itself.
TEST_F(Damage, TheXmlOf3mfMayBeCutOrChangedAnywhere) {
  const std::string model = sample_3mf_model();
  for (std::size_t at = 0; at < model.size(); ++at) {
    EXPECT_FALSE(survives("a.3mf", package_3mf(model.substr(0, at)))) << at;
    survives("a.3mf", package_3mf(std::string(model).replace(at, 1, 1, "0369-"[at % 5])));
  }
}

TEST_F(Damage, AGitLfsPointerIsNamedAsSuch) {
  const std::string pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n";
  for (const char* name : {"b.obj", "b.stl", "b.ply", "b.gltf", "b.glb", "b.3mf"}) {
    EXPECT_THAT(error_of(name, pointer), HasSubstr("Git LFS"));
  }
  folder.write("a.png", pointer);
  EXPECT_THAT(error_of("a.obj", samples[1].content), HasSubstr("a.png: error: this is a Git LFS"));
}

}  // namespace
}  // namespace tessera
