#include "core/base/suggest.hpp"
#include "core/image/codecs.hpp"
#include "core/scene/read/faults.hpp"
#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

class SceneAdvice : public SceneTest {
 protected:
  static std::string cube_of(std::string_view material) {
    return with_objects(fmt::format(R"({{"type": "cube", "material": {{{}}}}})", material));
  }
};

TEST_F(SceneAdvice, MapsAreCalledIdleOnlyUnderAShadingThatIgnoresThem) {
  for (const std::string_view shading : {"unlit", "flat", "gouraud", "phong", "pbr"}) {
    for (const std::string_view key : {"normal_texture", "occlusion_texture"}) {
      int count = 0;
      Warnings fresh([&](const std::string&, const std::string&) { ++count; });
      const std::string scene =
          cube_of(fmt::format(R"("shading": "{}", "{}": {{"checker": {{}}}})", shading, key));
      Scene::load(folder.write("scene.json", scene), {}, fresh);
      const bool acts = key == "normal_texture" ? shading == "phong" || shading == "pbr" : shading != "unlit";
      EXPECT_EQ(count, acts ? 0 : 1) << shading << " " << key;
    }
  }
}

TEST_F(SceneAdvice, OnlyANearWordIsSuggested) {
  const std::vector<std::string_view> known{"up", "fov", "uvs", "position", "--json", "--size", "--samples"};
  for (const std::string_view word : {"fx", "--look", "--s", "--scale", "x", "rotation", "--", ""})
    EXPECT_THAT(suggest(word, known), HasSubstr("choose from")) << word;
  for (const auto& [word, meant] : std::vector<std::pair<std::string, std::string>>{
           {"UP", "up"}, {"fvo", "fov"}, {"uv", "uvs"}, {"pos", "position"}, {"--jsno", "--json"}})
    EXPECT_EQ(suggest(word, known), "did you mean \"" + meant + "\"?");
}

TEST_F(SceneAdvice, AnUnknownKeyIsAnsweredWithTheKeysOfItsType) {
  EXPECT_THAT(
      error_of(with_objects(R"({"zzz": 1, "type": "Cube"})")),
      AllOf(HasSubstr("\"segments\""), Not(HasSubstr("\"corners\"")), Not(HasSubstr("\"children\""))));
  EXPECT_THAT(error_of(with_objects(R"({"type": "sphere", "color": 1})")), Not(HasSubstr("\"colors\"")));
  EXPECT_THAT(error_of(with_keys(R"("lights": [{"type": "ambient", "zzz": 1}])")),
              AllOf(HasSubstr("\"intensity\""), Not(HasSubstr("\"falloff\""))));
  EXPECT_THAT(error_of(with_objects(R"({"type": 3, "zzz": 1})")), HasSubstr("\"corners\""));
}

TEST_F(SceneAdvice, AFileNameInPlaceOfATexturePointsToTheFileKey) {
  EXPECT_THAT(error_of(cube_of(R"("texture": "photo.jpg")")), HasSubstr(R"({"file": "photo.jpg"})"));
  EXPECT_THAT(error_of(with_keys(R"("textures": {"t": "a.PNG"})")), HasSubstr(R"({"file": "a.PNG"})"));
  EXPECT_EQ(error_of(with_objects(R"({"type": "cube", "material": {"texture": "a.png"}})",
                                  R"("textures": {"a.png": {"checker": {}}})")),
            "");
}

TEST_F(SceneAdvice, APrintfPatternNamesASequence) {
  for (const std::uint8_t number : {9, 10}) {
    const Image image{.width = 1, .height = 1, .rgba = {number, 0, 0, 255}};
    write_image(folder / fmt::format("a{:04}.png", number), image);
    write_image(folder / fmt::format("#1 50% {}.png", number), image);
  }
  for (const std::string_view name : {"a%04d.png", "#1 50% %d.png"}) {
    const std::string scene = cube_of(fmt::format(R"("texture": {{"file": "{}"}})", name));
    for (const int frame : {0, 1})
      EXPECT_EQ(snap(scene, frame).materials[0].textures[Slot::kColor].picture->image().rgba[0], 9 + frame);
  }
  EXPECT_THAT(error_of(cube_of(R"("texture": {"file": "a%03d.png"})")), HasSubstr("cannot find"));
}

TEST_F(SceneAdvice, AVideoIsAnsweredWithTheCommandThatExtractsItsFrames) {
  folder.write("it's 5%.MP4", "footage");
  const std::string start = "'" + folder.path().string() + R"(/it'\''s 5%)";
  EXPECT_THAT(error_of(cube_of(R"("texture": {"file": "it's 5%.MP4"})")),
              AllOf(HasSubstr("mkdir -p " + start + "-frames' && ffmpeg -i " + start + ".MP4' " + start +
                              "%-frames/%04d.png'"),
                    HasSubstr(R"("it's 5%-frames/####.png")")));
}

}  // namespace
}  // namespace tessera
