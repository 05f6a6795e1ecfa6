#include "tests/model/model_test.hpp"

namespace tessera {
namespace {

struct GltfAnimation : ModelTest {
  GltfMaker file;

  GltfAnimation() { file.add_triangle(); }

  /// The keys are at 1 and 3 seconds.
  void add_clip(int node, const std::string& path, int width, const std::vector<float>& values,
                const std::string& interpolation = "LINEAR") {
    const int times = file.add_accessor(1, {1, 3});
    file.add("animations",
             fmt::format("{{'name':'{0}','samplers':[{{'input':{1},'output':{2},'interpolation':'{3}'}}],"
                         "'channels':[{{'sampler':0,'target':{{'node':{4},'path':'{0}'}}}}]}}",
                         path, times, file.add_accessor(width, values), interpolation, node));
  }

  void add_plain_node() {
    file.add("nodes", fmt::format("{{'mesh':{}}}", file.add_mesh("'attributes':{'POSITION':0}")));
  }

  /// The triangle's second corner, at (1, 0, 0), hangs on two joints. The second of them rests at (1, 0, 0)
  /// too.
  void add_skinned_node(std::uint8_t second_joint, const std::string& root = "") {
    file.add_accessor<std::uint8_t>(4, {0, 9, 9, 9, 0, second_joint, 0, 0, 0, 0, 0, 0});
    file.add_accessor(4, {1, 0, 0, 0, 0.2, 0.6, 0, 0, 1, 0, 0, 0});
    file.add_accessor(16, {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0,  0, 0, 1,
                           1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -1, 0, 0, 1});
    file.add_mesh("'attributes':{'POSITION':0,'JOINTS_0':1,'WEIGHTS_0':2}");
    file.add("skins", "{'joints':[1,2],'inverseBindMatrices':3}");
    file.add("nodes", "{'mesh':0,'skin':0,'translation':[99,0,0]},{'children':[2]" + root +
                          "},{'translation':[1,0,0]}");
  }

  static Vec3 second_corner(const Pose& pose) {
    const ModelPart& part = pose.parts.at(0);
    return transform_point(part.to_model, part.mesh->origin + Vec3(part.mesh->vertices.at(1).position));
  }
};

TEST_F(GltfAnimation, InterpolatesInAllThreeWaysAndHoldsAtTheEnds) {
  add_plain_node();
  add_clip(0, "translation", 3, {0, 0, 0, 0, 8, 0});
  add_clip(0, "scale", 3, {2, 2, 2, 5, 5, 5}, "STEP");
  // y = time³, whose slopes at the keys are 3 and 27.
  add_clip(0, "translation", 3, {9, 9, 9, 0, 1, 0, 0, 3, 0, 0, 27, 0, 0, 27, 0, 9, 9, 9}, "CUBICSPLINE");
  add_clip(0, "rotation", 4, {0, 0, 0, 1, 0, 0, -0.8660254, -0.5});
  const Model model = read(file);
  const auto at = [&](int clip, double seconds) {
    return second_corner(model.animator->pose_within_frame(clip, seconds, seconds));
  };
  EXPECT_EQ(model.clips.at(1).name, "scale");
  EXPECT_EQ(model.clips.at(1).seconds, 3);
  EXPECT_EQ(at(0, 0), Vec3(1, 0, 0));
  EXPECT_EQ(at(0, 1.5), Vec3(1, 2, 0));
  EXPECT_EQ(at(0, 9), Vec3(1, 8, 0));
  EXPECT_EQ(at(1, 2.9), Vec3(2, 0, 0));
  EXPECT_EQ(at(1, 3), Vec3(5, 0, 0));
  EXPECT_THAT(at(2, 1.5), IsNear(Vec3{1, 3.375, 0}));
  EXPECT_THAT(at(3, 1.5), IsNear(Vec3{0.8660254, 0.5, 0}));
  EXPECT_EQ(model.animator->pose_within_frame(0, 2, 2).parts[0].mesh, model.rest.parts[0].mesh);
}

TEST_F(GltfAnimation, MorphsFromTheDefaultWeights) {
  file.add_accessor(3, {0, 0, 0, 4, 0, 0, 0, 0, 0});
  file.add_accessor(3, {0, 0, 0, 0, 0, 2, 0, 0, 0});
  file.add_mesh("'attributes':{'POSITION':0},'targets':[{'POSITION':1},{'POSITION':2}]",
                ",'weights':[0.5,0]");
  file.add("nodes", "{'mesh':0},{'mesh':0,'weights':[1,0]}");
  add_clip(0, "weights", 1, {0, 0, 0.5, 1});
  const Model model = read(file);
  EXPECT_EQ(second_corner(model.rest), Vec3(3, 0, 0));
  EXPECT_EQ(model.rest.parts.at(1).mesh->bounds.high.x, 5);
  const Pose pose = model.animator->pose_within_frame(0, 2, 2);
  EXPECT_EQ(second_corner(pose), Vec3(2, 0, 1));
  EXPECT_THAT(pose.parts[0].mesh->vertices[0].normal, IsNear(glm::normalize(Vec3{-1, 0, 2})));
  EXPECT_EQ(pose.parts[1].mesh, model.rest.parts[1].mesh);
}

TEST_F(GltfAnimation, SkinsByTheJointsAloneWithWeightsThatAddUpToOne) {
  add_skinned_node(1);
  add_clip(2, "translation", 3, {1, 0, 0, 1, 8, 0});
  const Model model = read(file);
  EXPECT_THAT(second_corner(model.rest), IsNear(Vec3{1, 0, 0}));
  EXPECT_THAT(second_corner(model.animator->pose_within_frame(0, 2, 2)), IsNear(Vec3{1, 3, 0}));
}

TEST_F(GltfAnimation, AMirroredSkeletonKeepsFrontsAsFronts) {
  add_skinned_node(1, ",'scale':[1,1,-1]");
  const ModelPart part = read(file).rest.parts.at(0);
  EXPECT_THAT(Mat3(part.to_model) * Vec3(part.mesh->vertices[0].normal), IsNear(Vec3{0, 0, -1}));
}

TEST_F(GltfAnimation, RefusesAJointThatTheSkinLacks) {
  add_skinned_node(2);
  EXPECT_THAT(error_of(file), HasSubstr("joint index 2 is out of range"));
}

TEST_F(GltfAnimation, RefusesTracksThatDoNotFit) {
  add_plain_node();
  const GltfMaker plain = file;
  add_clip(0, "translation", 3, {0, 0, 0, 1, 1, 1}, "CUBICSPLINE");
  EXPECT_THAT(error_of(file), HasSubstr("has 2 values where its animation needs 6"));
  file = plain;
  add_clip(1, "scale", 3, {0, 0, 0, 1, 1, 1});
  EXPECT_THAT(error_of(file), HasSubstr("node index 1 is out of range"));
  file = plain;
  add_clip(0, "scale", 3, {0, 0, 0, 1, 1, 1});
  file.buffer.replace(plain.buffer.size(), 4, bytes_of<float>({4}));
  EXPECT_THAT(error_of(file), HasSubstr("run backwards"));
}

}  // namespace
}  // namespace tessera
