#include "tests/model/gltf_maker.hpp"
#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

class SceneDrawn : public SceneTest {
 protected:
  /// One single-sided triangle, which faces +Z unless the node turns it.
  static GltfMaker triangle_at(const std::string& node) {
    GltfMaker file;
    file.add_triangle();
    file.add("materials", "{}");
    file.add_mesh("'attributes':{'POSITION':0},'material':0");
    file.add("nodes", "{'mesh':0," + node + "}");
    return file;
  }

  std::filesystem::path write(const GltfMaker& file) { return folder.write("a.gltf", file.gltf()); }

  Camera camera_of(const GltfMaker& file, const LoadOptions& options = {}) {
    return Scene::load(write(file), options, warnings).snapshot(0, warnings).camera;
  }
};

TEST_F(SceneDrawn, AFlatModelIsSeenFromTheSideThatItFaces) {
  const std::pair<std::string, Vec3> cases[] = {
      {"'rotation':[0,0,0,1]", {0, 0, 1}},  {"'rotation':[0,1,0,0]", {0, 0, -1}},
      {"'rotation':[1,0,0,1]", {0, -1, 0}}, {"'rotation':[-1,0,0,1]", {0, 1, 0}},
      {"'rotation':[0,1,0,1]", {1, 0, 0}},  {"'rotation':[0,-1,0,1]", {-1, 0, 0}},
      {"'scale':[-1,1,1]", {0, 0, 1}},      {"'scale':[1,1,-1]", {0, 0, -1}}};
  for (const auto& [node, front] : cases)
    EXPECT_THAT(camera_of(triangle_at(node)).axes[2], IsNear(front)) << node;
  EXPECT_THAT(warned, IsEmpty());
  camera_of(triangle_at("'name':'a'"), {.yaw = 180});
  EXPECT_THAT(warned, ElementsAre(HasSubstr("face away")));
}

TEST_F(SceneDrawn, AModelThatCannotShowIsAnErrorWithItsCause) {
  EXPECT_THAT(error_of_file(write(triangle_at("'scale':[0,0,0]"))), HasSubstr("scaled to zero"));
  EXPECT_EQ(error_of_file(write(triangle_at("'scale':[1,1,0]"))), "");
  const auto line = folder.write("line.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n");
  EXPECT_THAT(error_of_file(line), HasSubstr("without area"));
  EXPECT_EQ(error_of_file(line, {.draw = "wireframe"}), "");
  folder.write("a.mtl", "newmtl a\nd 0\n");
  const std::string clear = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\n";
  EXPECT_THAT(error_of_file(folder.write("a.obj", clear)), HasSubstr("fully transparent"));
}

TEST_F(SceneDrawn, FramingLeavesOutWhatDrawsNothing) {
  const auto eye = [&](const std::string& objects) { return snap(with_objects(objects)).camera.eye; };
  EXPECT_EQ(eye(R"({"type": "cube"}, {"type": "cube", "scale": 0, "position": [30, 0, 0]})"),
            eye(R"({"type": "cube"})"));
  const std::string mesh =
      R"({"type": "mesh", "faces": [[0, 1, 2]], "vertices": [[0, 0, 0], [1, 0, 0], [0, 1, 0])";
  EXPECT_THAT(eye(mesh + ", [3, 0, 2]]}"), IsNear(eye(mesh + "]}")));
  EXPECT_GT(eye(mesh + R"(, [30, 0, 0]], "material": {"draw": "points"}})").x, 10);
}

TEST_F(SceneDrawn, FramingLeavesRoomForBallsOfTheDefaultSize) {
  const std::string mesh =
      R"({"type": "mesh", "vertices": [[0, -1, 0], [0, 1, 0]], "material": {"draw": "balls"}})";
  // A few vertices get balls of 4% of the mesh's size.
  EXPECT_NEAR(snap(with_objects(mesh, R"("camera": {"projection": "orthographic"})")).camera.span, 2.16 / 0.9,
              1e-9);
}

TEST_F(SceneDrawn, ACameraIsChosenByTheFilesIndexOrByEitherName) {
  GltfMaker file = triangle_at("'name':'a'");
  for (const std::string name : {"shared", "unplaced", "last"})
    file.add("cameras", "{'name':'" + name + "','type':'perspective','perspective':{'yfov':1,'znear':0.1}}");
  file.add("nodes", "{'camera':0,'name':'N1','translation':[1,0,9]}");
  file.add("nodes", "{'camera':0,'name':'N2','translation':[2,0,9]}");
  file.add("nodes", "{'camera':2,'name':'N3','translation':[3,0,9]}");
  const std::pair<std::string, double> cases[] = {{"0", 1}, {"shared", 1}, {"N1", 1},   {"N2", 2},
                                                  {"3", 2}, {"2", 3},      {"last", 3}, {"N3", 3}};
  for (const auto& [name, x] : cases) EXPECT_EQ(camera_of(file, {.camera = name}).eye.x, x) << name;
  EXPECT_THAT(error_of_file(write(file), {.camera = "1"}), HasSubstr("no node"));
}

TEST_F(SceneDrawn, WhatWillNotShowAsWrittenGetsOneWarning) {
  write(triangle_at("'name':'a'"));
  folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  const std::string checker = R"(, "material": {"texture": {"checker": {}}})";
  const std::string polygon = R"("type": "polygon", "points": )";
  const std::string concave = polygon + "[[0,0,0], [4,0,0], [4,3,0], [2,1,0], [0,3,0]]";
  const std::string screen =
      R"("type": "quad", "space": "screen", "corners": [[0,0], [9,0], [9,9], [0,9]], )";
  const std::pair<std::string, std::string> cases[] = {
      {concave, ""},
      {polygon + "[[0,0,0], [1,1,1], [2,2,2], [3,3,3]]", ""},
      {polygon + "[[0,0,0], [1,1,0], [1,0,0], [0,1,0]]", "crosses itself"},
      {polygon + "[[0,10,0], [6,-8,0], [-9,3,0], [9,3,0], [-6,-8,0]]", "crosses itself"},
      {concave + checker, "no uvs"},
      {concave + R"(, "material": {"texture": {"checker": {}}, "draw": "wireframe"})", ""},
      {screen + R"("material": {"emissive_texture": {"checker": {}}})", "no effect on a screen quad"},
      {concave + checker + R"(, "texture_frame": {"origin": [0,0,0], "u": [1,0,0], "v": [0,1,0]})", ""},
      {R"("type": "mesh", "file": "a.obj")" + checker, "no uvs"},
      {R"("type": "mesh", "file": "a.obj", "crease": 10)", ""},
      {R"("type": "mesh", "file": "a.gltf", "crease": 10)", "no effect on glTF"},
      {R"("type": "cube", "material": {"mapping": "forward-bilinear", "gaps": true})",
       "without a \"texture\""},
      {screen + R"("material": {"cull": "back"})", "no effect on a screen quad"},
      {screen + R"("material": {"cull": "none", "shading": "unlit"})", ""}};
  for (const auto& [keys, warning] : cases) {
    std::vector<std::string> said;
    Warnings fresh([&](const std::string&, const std::string& cause) { said.push_back(cause); });
    Scene::load(folder.write("scene.json", with_objects("{" + keys + "}")), {}, fresh);
    EXPECT_THAT(said, AllOf(SizeIs(warning.empty() ? 0 : 1), testing::Each(HasSubstr(warning)))) << keys;
  }
}

}  // namespace
}  // namespace tessera
