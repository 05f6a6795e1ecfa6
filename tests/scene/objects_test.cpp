#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

using SceneObjects = SceneTest;

TEST_F(SceneObjects, PlacementScalesThenTurnsAboutZYXAroundThePivot) {
  const Snapshot snapshot =
      snap(with_objects(R"({"type": "group", "position": [0, 0, 100], "scale": 2, "children": [
      {"type": "mesh", "vertices": [[2, 1, 1]], "pivot": [1, 1, 1], "scale": [3, 1, 1], "rotate": [90, 0, 90],
       "position": [10, 0, 0]}]})"));
  // One step along x from the pivot is scaled to 3, turned onto y by Rz, and onto z by Rx.
  EXPECT_THAT(world_vertices(snapshot.instances[0]), ElementsAre(IsNear(Vec3(22, 2, 108))));
}

TEST_F(SceneObjects, MapCoordinatesKeepTheirCentimetres) {
  const Snapshot snapshot = snap(with_objects(R"({"type": "group", "position": [-7000000, 0, 0], "children": [
      {"type": "lines", "points": [[7000000.01, 0, 0], [7000000.02, 0, 0]]}]})"));
  EXPECT_THAT(world_vertices(snapshot.instances[0]),
              ElementsAre(IsNear(Vec3(0.01, 0, 0)), IsNear(Vec3(0.02, 0, 0))));
}

TEST_F(SceneObjects, GroupsPassOnTheirIdMaterialAndVisibility) {
  const Scene scene =
      load(with_objects(R"({"type": "group", "visible": false, "children": [{"type": "cube"}]},
      {"type": "group", "material": {"color": "#f00"}, "children": [
        {"type": "group", "children": [{"type": "cube"}]}, {"type": "cone", "material": {"color": "#00f"}, "name": "hat"}]},
      {"type": "torus"})"));
  const Snapshot snapshot = scene.snapshot(0, warnings);
  std::vector<std::string> found;
  for (const Instance& instance : snapshot.instances) {
    const Color color = snapshot.materials[instance.material].color;
    found.push_back(fmt::format("{} {} {:.0f}{:.0f}{:.0f}", instance.id, scene.name_of(instance.object),
                                color.r, color.g, color.b));
  }
  EXPECT_THAT(found, ElementsAre("2 /objects/1/children/0/children/0 100", "2 hat 001", "3 /objects/2 111"));
  EXPECT_THAT(scene.place_of(snapshot.instances[2].object), testing::EndsWith("scene.json:4:7"));
}

TEST_F(SceneObjects, EqualMeshesAndMaterialsAreSharedAcrossObjectsAndFrames) {
  const Scene scene = load(with_objects(R"({"type": "sphere", "material": {"color": "#f00"}},
      {"type": "sphere", "material": {"color": "#f00"}, "scale": {"keys": [[0, 1], [9, 2]]}},
      {"type": "sphere", "segments": [8, 4]})"));
  const Snapshot first = scene.snapshot(0, warnings);
  EXPECT_EQ(first.instances[0].mesh, scene.snapshot(5, warnings).instances[1].mesh);
  EXPECT_NE(first.instances[0].mesh, first.instances[2].mesh);
  EXPECT_THAT(first.materials, SizeIs(2));
}

TEST_F(SceneObjects, EachKindOfInlineGeometryIsBuilt) {
  const Snapshot snapshot = snap(with_objects(R"(
      {"type": "polygon", "points": [[0, 0, 0], [2, 0, 0], [2, 2, 0], [1, 1, 0], [0, 2, 0]],
       "texture_frame": {"origin": [0, 2, 0], "u": [2, 0, 0], "v": [0, -4, 0]}},
      {"type": "lines", "points": [[0, 0, 0], [1, 0, 0], [0, 1, 0]], "closed": true},
      {"type": "mesh", "vertices": [[0, 0, 0], [1, 0, 0]], "colors": ["#f00", [0, 1, 0, 0.5]]},
      {"type": "mesh", "vertices": [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], "faces": [[0, 1, 2, 3]]},
      {"type": "plane", "segments": [3, 2]})"));
  const auto mesh = [&](int i) { return *snapshot.instances.at(i).mesh; };
  EXPECT_THAT(mesh(0).triangles, SizeIs(3));
  EXPECT_EQ(mesh(0).vertices[1].uv, Float2(1, 0.5));
  EXPECT_THAT(mesh(1).lines, ElementsAre(Segment{0, 1}, Segment{1, 2}, Segment{2, 0}));
  EXPECT_THAT(mesh(2).points, SizeIs(2));
  EXPECT_EQ(mesh(2).colors[1], Float4(0, 1, 0, 0.5));
  EXPECT_EQ(mesh(3).vertices[0].normal, Float3(0, 0, 1));
  EXPECT_THAT(mesh(4).triangles, SizeIs(12));
}

TEST_F(SceneObjects, ScreenQuadsAreUnlitAndFollowTheSizeFlag) {
  const Scene scene = load(
      with_objects(R"({"type": "cube", "material": "m"},
      {"type": "quad", "space": "screen", "behind": true, "material": "m", "corners": [[10, 10], [20, 10], [20, 30], [10, 30]]})",
                   R"("image": {"width": 100, "height": 100}, "materials": {"m": {"draw": "wireframe"}})"),
      {.size = "200x50"});
  for (const Snapshot& snapshot : {scene.snapshot(0, warnings), snap(scene.to_json())}) {
    const Instance& quad = snapshot.instances[1];
    EXPECT_EQ(quad.layer, Layer::kBehind);
    EXPECT_EQ(world_vertices(quad)[2], Vec3(40, 15, 0));
    EXPECT_EQ(snapshot.materials[quad.material].shading, Shading::kUnlit);
    EXPECT_EQ(snapshot.materials[quad.material].draw, DrawStyle::kSolid);
    EXPECT_EQ(snapshot.materials[snapshot.instances[0].material].draw, DrawStyle::kWireframe);
  }
}

TEST_F(SceneObjects, AQuadThatTurnsConcaveAndThenCrossedGetsOneWarning) {
  const Scene scene = load(with_objects(R"({"type": "quad", "name": "kite",
      "corners": [[0, 1, 0], {"keys": [[0, [1, 1, 0]], [10, [-1, 0.2, 0]]]}, [1, 0, 0], [0, 0, 0]]})"));
  scene.snapshot(1, warnings);
  EXPECT_THAT(warned, IsEmpty());
  for (int frame = 0; frame <= 10; ++frame) scene.snapshot(frame, warnings);
  EXPECT_THAT(warned, ElementsAre(AllOf(HasSubstr("kite"), HasSubstr("at frame 4"))));
}

TEST_F(SceneObjects, DegenerateObjectsAreNoFault) {
  const Snapshot snapshot = snap(with_objects(R"({"type": "cube", "scale": 0},
      {"type": "quad", "corners": [[0, 0, 0], [0, 0, 0], [0, 0, 0], [0, 0, 0]]},
      {"type": "polygon", "points": [[0, 0, 0], [0, 0, 0], [0, 0, 0]]})"));
  EXPECT_GT(snapshot.camera.near, 0);
  EXPECT_LT(snapshot.camera.near, glm::length(snapshot.camera.eye));
  EXPECT_THAT(warned, IsEmpty());
}

TEST_F(SceneObjects, FlagsOverrideTheScene) {
  const Snapshot snapshot =
      load(
          with_objects(
              R"({"type": "cube", "material": {"line_width": {"keys": [[0, 1], [1, 2]]}}}, {"type": "cube"})"),
          {.samples = "8",
           .background = "transparent",
           .mapping = "affine",
           .draw = "points",
           .shading = "flat",
           .set = {"/camera/fov=90", "/objects/1/position=[1, 2, 3]", "/objects/1/position/0=7",
                   "/override/line_width=5", "/objects/-/type=cone", R"(/lights/-={"type": "ambient"})",
                   "/materials/a~1b/color=#f00", "/objects/2/material=a/b"}})
          .snapshot(1, warnings);
  EXPECT_EQ(snapshot.image.samples, 8);
  EXPECT_EQ(snapshot.image.background.a, 0);
  EXPECT_NEAR(snapshot.camera.span, 2, 1e-12);
  EXPECT_EQ(Vec3(snapshot.instances[1].to_world[3]), Vec3(7, 2, 3));
  EXPECT_THAT(snapshot.materials[snapshot.instances.at(2).material].color, IsNear(Color(1, 0, 0, 1)));
  EXPECT_THAT(snapshot.lights, SizeIs(1));
  for (const Material& material : snapshot.materials) {
    EXPECT_EQ(material.mapping, Mapping::kAffine);
    EXPECT_EQ(material.draw, DrawStyle::kPoints);
    EXPECT_EQ(material.shading, Shading::kFlat);
    EXPECT_EQ(material.line_width, 5);
  }
}

TEST_F(SceneObjects, AFaultyFlagIsNamed) {
  const std::pair<LoadOptions, std::string_view> rows[] = {
      {{.size = "big"}, "--size big: error: expected a width and a height"},
      {{.size = "0x9"}, "--size 0x9: error: 0 is out of range"},
      {{.samples = "3"}, "--samples 3: error:"},
      {{.background = "rde"}, "--background rde: error: unknown colour"},
      {{.mapping = "afine"}, "--mapping afine: error: unknown mapping"},
      {{.set = {"/camera/fov"}}, "--set /camera/fov: error: expected POINTER=VALUE"},
      {{.set = {"camera/fov=3"}}, "starts with /"},
      {{.set = {"/camera/fow=3"}}, "--set /camera/fow=3: error: unknown key"},
      {{.set = {"/objects/5/scale=3"}}, "a list of 1, with no item"},
      {{.set = {"/objects/0/type/x=3"}}, "a single value"},
      {{.set = {"/camera/position=[1, 2"}}, "not valid JSON"},
      {{.up = "z"}, "--up applies only to model files"},
      {{.clip = "0"}, "--clip applies only to model files"},
  };
  for (const auto& [options, message] : rows)
    EXPECT_THAT(error_of(with_keys(""), options), HasSubstr(message));
}

TEST_F(SceneObjects, FaultyKeysOfAnObjectWithNoCopiesDoNoHarm) {
  const std::string text = with_objects(R"({"type": "cube"},
      {"type": "cube", "repeat": {"count": 0}, "position": {"keys": [5, [], ["a", 1]]}})",
                                        R"("animation": {"frames": 2})");
  EXPECT_THAT(snap(text).instances, SizeIs(1));
}

TEST_F(SceneObjects, GoldenSettingsAreRead) {
  const GoldenSettings golden =
      load(with_keys(R"("golden": {"frames": [0, 7], "tolerance": 2, "max_pixels": "0.5%",
                                                             "ignore": [[1, 2, 3, 4]]})"))
          .golden();
  EXPECT_EQ(golden.frames, "0,7");
  EXPECT_EQ(golden.tolerance, 2);
  EXPECT_EQ(golden.max_pixels, "0.5%");
  EXPECT_FALSE(golden.threshold);
  EXPECT_EQ(golden.ignore.at(0).height, 4);
}

}  // namespace
}  // namespace tessera
