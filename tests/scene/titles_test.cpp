#include "core/image/codecs.hpp"
#include "tests/scene/scene_fixture.hpp"
#include "tests/support/pictures.hpp"

namespace tessera {
namespace {

class Titles : public SceneTest {
 protected:
  std::vector<Instance> instances(std::string_view objects, int frame = 0) {
    return snap(with_objects(objects, R"("animation": {"frames": 2000})"), frame).instances;
  }

  double x_at(const std::string& track, int frame) {
    return instances(R"({"type": "cube", "position": [)" + track + ", 0, 0]}", frame).at(0).to_world[3].x;
  }

  void expect_places(std::string_view objects, const std::vector<Vec3>& places, int frame = 0) {
    const std::vector<Instance> all = instances(objects, frame);
    ASSERT_EQ(all.size(), places.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
      EXPECT_THAT(Vec3(all[i].to_world[3]), IsNear(places[i])) << i;
      EXPECT_EQ(all[i].mesh, all[0].mesh);
    }
  }
};

TEST_F(Titles, EasesPassThroughThePointsOfTheirCssCurves) {
  const std::pair<const char*, Vec4> eases[] = {{R"("ease")", {0.25, 0.1, 0.25, 1}},
                                                {R"("ease-in")", {0.42, 0, 1, 1}},
                                                {R"("ease-out")", {0, 0, 0.58, 1}},
                                                {R"("ease-in-out")", {0.42, 0, 0.58, 1}},
                                                {"[0.3, -1, 0.1, 2]", {0.3, -1, 0.1, 2}}};
  for (const auto& [ease, handles] : eases) {
    for (const double s : {0.1, 0.5, 0.8}) {
      const Vec2 point = 3 * (1 - s) * (1 - s) * s * Vec2(handles.x, handles.y) +
                         3 * (1 - s) * s * s * Vec2(handles.z, handles.w) + s * s * s;
      // The keys are a frame apart, and placed so that frame 1 falls at that point's time.
      EXPECT_NEAR(
          x_at(fmt::format(R"({{"keys": [[{}, 0], [{}, 1]], "ease": {}}})", 1 - point.x, 2 - point.x, ease),
               1),
          point.y, 1e-9)
          << ease << s;
    }
  }
}

TEST_F(Titles, AKeysEaseRulesTheStretchAfterIt) {
  const std::string track =
      R"({"keys": [[0, 0, "step"], [4, 8], [8, 16, "linear"], [12, 20]], "ease": "smooth"})";
  EXPECT_EQ(x_at(track, 3), 0);
  EXPECT_EQ(x_at(track, 5), 8 + 8 * (3.0 / 16 - 2.0 / 64));
  EXPECT_EQ(x_at(track, 9), 17);
}

TEST_F(Titles, CopiesStepInTheParentsSpaceAndShareAMesh) {
  expect_places(
      R"({"type": "cube", "position": [1, 0, 0], "repeat": {"count": 3, "rotate": [0, 0, 90], "scale": 2, "position": [0, 0, 1]}})",
      {{1, 0, 0}, {0, 2, 1}, {-4, 0, 3}});
  expect_places(R"({"type": "cube", "repeat": {"count": 0}})", {});
}

TEST_F(Titles, NestedDelaysAddUp) {
  expect_places(R"({"type": "group", "repeat": {"count": 2, "position": [0, 1, 0], "delay": 10}, "children": [
      {"type": "cube", "position": [{"keys": [[0, 0], [99, 99]]}, 0, 0], "repeat": {"count": 2, "position": [0, 0, 1], "delay": 0.5}}]})",
                {{20, 0, 0}, {19.5, 0, 1}, {10, 1, 0}, {9.5, 1, 1}}, 20);
}

TEST_F(Titles, ADelayReachesShapesAndMaterials) {
  const Snapshot now = snap(with_objects(R"({"type": "quad", "width": {"keys": [[-1, 2], [0, 4]]},
      "material": {"shininess": {"keys": [[-1, 5], [0, 9]]}}, "repeat": {"count": 2, "delay": 1}})"));
  for (const int k : {0, 1}) {
    EXPECT_EQ(now.instances.at(k).mesh->bounds.size(), Vec3(4 - 2 * k, 4 - 2 * k, 0));
    EXPECT_EQ(now.materials[now.instances[k].material].shininess, 9 - 4 * k);
  }
}

TEST_F(Titles, TheInnermostIndexNamesPicturesThatSizeQuads) {
  write_image(folder / "0.png", plain_image(4, 2, {0, 0, 0, 255}));
  write_image(folder / "1.png", plain_image(2, 8, {0, 0, 0, 255}));
  const std::string text = with_objects(R"({"type": "group", "repeat": {"count": 3}, "children": [
      {"type": "quad", "height": 2, "repeat": {"count": 2}, "material": {"texture": {"file": "{index}.png"}}}]})");
  // A printed scene works from any folder.
  const Scene printed = Scene::load(folder.write("other/printed.json", load(text).to_json()), {}, warnings);
  for (const Snapshot& now : {snap(text), printed.snapshot(0, warnings)}) {
    ASSERT_THAT(now.instances, SizeIs(6));
    for (int k = 0; k < 6; ++k) {
      EXPECT_THAT(world_vertices(now.instances[k])[0], IsNear(Vec3(k % 2 == 0 ? -2 : -0.25, 1, 0))) << k;
    }
  }
}

TEST_F(Titles, TextTakesTheIndexAndMoreSamples) {
  EXPECT_EQ(instances(R"({"type": "text", "text": "{index}.{index}", "repeat": {"count": 11}})")
                .at(10)
                .mesh->bounds.high,
            instances(R"({"type": "text", "text": "10.10"})").at(0).mesh->bounds.high);
  const char* text = R"({"type": "text", "text": "漢"})";
  EXPECT_EQ(snap(with_objects(text)).image.samples, 16);
  EXPECT_THAT(warned, ElementsAre(HasSubstr("lacks U+6F22")));
  EXPECT_EQ(snap(with_objects(text, R"("image": {"samples": 4})")).image.samples, 4);
}

TEST_F(Titles, OpacitiesMultiplyAndStayInRange) {
  EXPECT_EQ(instances(R"({"type": "group", "opacity": 0.5, "children": [{"type": "cube", "opacity": 0.25}]})")
                .at(0)
                .opacity,
            0.125);
  EXPECT_EQ(
      instances(R"({"type": "cube", "opacity": {"keys": [[-1, 0, [0, 9, 1, 9]], [1, 1]]}})").at(0).opacity,
      1);
  EXPECT_THAT(instances(R"({"type": "cube", "opacity": 0})"), IsEmpty());
}

TEST_F(Titles, CssNamesAreTheirColours) {
  const auto color = [&](const char* text) {
    return snap(with_keys(fmt::format(R"("image": {{"background": "{}"}})", text))).image.background;
  };
  for (const auto& [name, hex] : {std::pair("aliceblue", "#f0f8ff"),
                                  {"RebeccaPurple", "#639"},
                                  {"green", "#008000"},
                                  {"grey", "#808080"},
                                  {"darkgray", "#a9a9a9"},
                                  {"yellowgreen", "#9acd32"}})
    EXPECT_EQ(color(name), color(hex)) << name;
}

TEST_F(Titles, FaultsAreNamed) {
  const std::pair<std::string, const char*> cases[] = {
      {R"({"type": "group", "repeat": {"count": 2000}, "children": [{"type": "cube", "repeat": {"count": 2000}}]})",
       "multiplied out"},
      {R"({"type": "text", "depth": 1, "repeat": {"count": 1000000}, "text": "{index})" +
           std::string(60'000, '@') + "\"}",
       "too much text"},
      {R"({"type": "text", "text": ")" + std::string(65'537, 'a') + "\"}", "too long"},
      {R"({"type": "text", "text": "a", "font": "scene.json"})", "not a TrueType"},
      // An earlier fault does not hide those of copies.
      {R"({"type": "cub"}, {"type": "mesh", "file": "{index}.obj", "repeat": {"count": 2}})", "\"0.obj\""},
      {R"({"type": "quad"})", "width"},
      {R"({"type": "cube", "scale": {"keys": [[0, 1, [2, 0, 1, 1]]]}})", "/scale/keys/0/2/0"},
      {R"({"type": "cube", "visible": {"keys": [[0, true, "ease-in"]]}})", "only \"step\""}};
  for (const auto& [objects, cause] : cases) EXPECT_THAT(error_of(with_objects(objects)), HasSubstr(cause));
}

}  // namespace
}  // namespace tessera
