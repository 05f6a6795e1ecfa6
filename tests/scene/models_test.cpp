#include "core/scene/evaluate/frame_sample.hpp"
#include "core/scene/summary.hpp"
#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

constexpr std::string_view kTetrahedronObj =
    "v 0 0 0\nv 1 0 0\nv 0 2 0\nv 0 0 3\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";

class SceneModels : public SceneTest {
 protected:
  Scene open(const std::filesystem::path& path, const LoadOptions& options = {}) {
    return Scene::load(path, options, warnings);
  }

  /// A triangle and a camera that both slide 4 units along x in 2 seconds.
  std::filesystem::path write_gltf() {
    const float data[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, /* seconds */ 0, 2, /* offsets */ 0, 0, 0, 4, 0, 0};
    folder.write("slide.bin", std::string_view(reinterpret_cast<const char*>(data), sizeof data));
    return folder.write("slide.gltf", R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
      "nodes": [{"children": [1, 2]}, {"mesh": 0, "scale": [2, 4, 1]}, {"camera": 0, "translation": [0, 0, 5]}],
      "cameras": [{"name": "main", "type": "perspective", "perspective": {"yfov": 1.5707963268, "znear": 0.5}}],
      "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}], "materials": [{"name": "steel"}],
      "animations": [{"name": "slide", "samplers": [{"input": 1, "output": 2}],
                      "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]}],
      "buffers": [{"uri": "slide.bin", "byteLength": 68}], "bufferViews": [{"buffer": 0, "byteLength": 68}],
      "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 0]},
                    {"bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 2, "type": "SCALAR", "min": [0], "max": [2]},
                    {"bufferView": 0, "byteOffset": 44, "componentType": 5126, "count": 2, "type": "VEC3"}]})");
  }
};

TEST_F(SceneModels, AFileIsReadOnceAndKeepsItsMaterialsUnlessOneIsGiven) {
  folder.write("a.obj", kTetrahedronObj);
  folder.write("colored.obj", "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nf 1 2 3\n");
  const Snapshot snapshot =
      snap(with_objects(R"({"type": "mesh", "file": "a.obj"}, {"type": "mesh", "file": "colored.obj"},
      {"type": "mesh", "file": "./a.obj", "material": {"color": "#f00"}})"));
  const auto color = [&](int i) { return snapshot.materials[snapshot.instances[i].material].color; };
  EXPECT_EQ(snapshot.instances[0].mesh, snapshot.instances[2].mesh);
  EXPECT_NEAR(color(0).g, 0.6, 0.01);
  EXPECT_EQ(color(1), Color(1));
  EXPECT_EQ(color(2).g, 0);
}

TEST_F(SceneModels, AFaultyModelIsAnErrorThatNamesIt) {
  const auto path = folder.write("bad.obj", "v 0 0 0\nf 1 2 3\n");
  EXPECT_THAT(error_of_file(path), HasSubstr("bad.obj"));
  EXPECT_THAT(error_of(with_objects(R"({"type": "mesh", "file": "bad.obj"})")),
              AllOf(HasSubstr("/objects/0/file"), HasSubstr("bad.obj:2")));
  EXPECT_THAT(error_of_file(folder.write("chair.blend", "BLENDER")), HasSubstr("cannot read .blend files"));
}

TEST_F(SceneModels, StlIsZUpUnlessToldOtherwise) {
  const auto path =
      folder.write("a.STL",
                   "solid\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 0 3\n"
                   "endloop\nendfacet\nendsolid\n");
  EXPECT_EQ(open(path).summary().bounds.high, Vec3(1, 3, 0));
  EXPECT_EQ(open(path, {.up = "Y"}).summary().bounds.high, Vec3(1, 0, 3));
  EXPECT_THAT(error_of_file(path, {.up = "x"}), HasSubstr("--up x"));
}

TEST_F(SceneModels, ATurntableLoopsFromTheGivenAngles) {
  const Scene scene = open(folder.write("a.obj", kTetrahedronObj), {.turntable = 4, .yaw = 90, .pitch = 0});
  EXPECT_EQ(scene.frames(), 4);
  EXPECT_EQ(scene.snapshot(0, warnings).camera.axes[2], Vec3(1, 0, 0));
  EXPECT_EQ(scene.snapshot(3, warnings).camera.axes[2], Vec3(0, 0, 1));
  EXPECT_EQ(scene.image().tone_map, ToneMap::kNone);
  EXPECT_THAT(error_of_file(folder / "a.obj", {.turntable = 0}), HasSubstr("--turntable 0"));
}

TEST_F(SceneModels, TheLongLensGivesWayToAChosenOne) {
  const std::filesystem::path file = folder.write("a.obj", kTetrahedronObj);
  EXPECT_THAT(open(file, {}).to_json(), HasSubstr(R"("fov": 25)"));
  EXPECT_THAT(open(file, {.set = {"/camera/fov=60"}}).to_json(), HasSubstr(R"("fov": 60)"));
  EXPECT_THAT(open(file, {.set = {"/camera/projection=orthographic"}}).to_json(), Not(HasSubstr("fov")));
  EXPECT_THAT(warned, IsEmpty());
}

TEST_F(SceneModels, AClipPlaysAtItsOwnLengthAndCarriesTheCamera) {
  const Scene scene = open(write_gltf(), {.set = {"/animation/fps=10"}, .camera = "main", .clip = "slide"});
  EXPECT_EQ(scene.frames(), 20);
  EXPECT_EQ(scene.image().tone_map, ToneMap::kNeutral);
  const Snapshot snapshot = scene.snapshot(5, warnings);
  EXPECT_THAT(snapshot.instances[0].to_world[3], IsNear(Vec4(1, 0, 0, 1)));
  EXPECT_THAT(snapshot.camera.eye, IsNear(Vec3(1, 0, 5)));
  EXPECT_NEAR(snapshot.camera.span, 2, 1e-6);
  EXPECT_EQ(snapshot.camera.near, 0.5);
  EXPECT_EQ(open(folder / "slide.gltf", {.clip = "0"}).frames(), 60);
}

TEST_F(SceneModels, AnUnknownClipOrCameraListsThoseThereAre) {
  const auto path = write_gltf();
  EXPECT_THAT(error_of_file(path, {.clip = "run"}),
              AllOf(HasSubstr("--clip run"), HasSubstr(R"(0 "slide")")));
  EXPECT_THAT(error_of_file(path, {.camera = "1"}), AllOf(HasSubstr("--camera 1"), HasSubstr(R"(0 "main")")));
  EXPECT_THAT(error_of_file(path, {.yaw = 3, .camera = "0"}), HasSubstr("do not apply"));
}

TEST_F(SceneModels, ATextureFrameLiesInTheWholeModelsSpace) {
  write_gltf();
  const Instance instance = snap(with_objects(R"({"type": "mesh", "file": "slide.gltf",
      "texture_frame": {"origin": [1, 0, 0], "u": [1, 0, 0], "v": [1, 2, 0]}})"))
                                .instances[0];
  for (std::size_t i = 0; i < 3; ++i) {
    const Vec2 uv = instance.mesh->vertices[i].uv;
    EXPECT_THAT(world_vertices(instance)[i], IsNear(Vec3(1 + uv.x + uv.y, 2 * uv.y, 0)));
  }
}

TEST_F(SceneModels, ThePrintedSceneGivesTheSameSnapshotFromAnotherFolder) {
  const Scene scene =
      open(std::filesystem::relative(write_gltf()),
           {.size = "64x48", .draw = "wireframe", .turntable = 7, .yaw = 0.1, .up = "z", .clip = "0"});
  const Snapshot direct = scene.snapshot(5, warnings);
  const Snapshot printed = open(folder.write("far/away/scene.json", scene.to_json())).snapshot(5, warnings);
  EXPECT_EQ(printed.camera.eye, direct.camera.eye);
  EXPECT_EQ(printed.camera.axes, direct.camera.axes);
  EXPECT_EQ(printed.instances[0].to_world, direct.instances[0].to_world);
  EXPECT_EQ(printed.materials[0].draw, DrawStyle::kWireframe);
  EXPECT_EQ(printed.image.width, 64);
  EXPECT_THAT(warned, IsEmpty());
}

TEST_F(SceneModels, ThePrintedSceneFindsAFileWhoseNameIsNotUtf8) {
  const Scene scene = open(folder.write("caf\xe9.obj", kTetrahedronObj));
  EXPECT_THAT(scene.to_json(), HasSubstr(R"(caf\udce9.obj)"));
  EXPECT_EQ(load(scene.to_json()).summary().triangles, 4);
  EXPECT_THAT(warned, IsEmpty());
}

TEST_F(SceneModels, TheAssetRootTellsNothingOfASequenceOutsideIt) {
  const auto scene =
      folder.write("root/s.json",
                   with_objects(R"({"type": "cube", "material": {"texture": {"file": "../out/f##.png"}}})"));
  const std::string before = error_of_file(scene, {.asset_root = folder / "root"});
  EXPECT_THAT(before, HasSubstr("outside the asset root"));
  folder.write("out/f07.png", "");
  EXPECT_EQ(error_of_file(scene, {.asset_root = folder / "root"}), before);
}

TEST(AffordableFrames, FallBelowTheUsualLeastWhenEachCostsMuch) {
  SceneData scene;
  scene.contents.push_back({.clip = 0, .parts = {{std::make_shared<const Mesh>()}}});
  EXPECT_EQ(affordable_frames(scene), 2048);
  scene.contents[0].parts.resize(160'000, Part(scene.contents[0].parts[0]));
  scene.instance_count = 160'000;
  EXPECT_THAT(affordable_frames(scene), AllOf(testing::Ge(1), testing::Le(2)));
}

}  // namespace
}  // namespace tessera
