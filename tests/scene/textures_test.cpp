#include "core/image/codecs.hpp"
#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

class SceneTextures : public SceneTest {
 protected:
  void write_grey(const std::string& name, std::uint8_t level) {
    write_image(folder / name, {.width = 1, .height = 1, .rgba = {level, level, level, 255}, .opaque = true});
  }

  static std::string with_texture(std::string_view texture) {
    return with_objects(fmt::format(R"({{"type": "cube", "material": {{"texture": {}}}}})", texture));
  }

  std::shared_ptr<const Picture> picture_of(const Scene& scene, int frame = 0) {
    return scene.snapshot(frame, warnings).materials.at(0).textures[Slot::kColor].picture;
  }

  int level_of(const Scene& scene, int frame = 0) { return picture_of(scene, frame)->image().rgba.at(0); }
};

TEST_F(SceneTextures, AwkwardPathsAreFoundAndOnlyAGuessIsWarnedOf) {
  write_grey("é dir/50% #1.PNG", 9);
  for (const std::string_view name : {R"(é dir/50% #1.PNG)", R"(é dir\\50% #1.PNG)"}) {
    EXPECT_EQ(level_of(load(with_texture(fmt::format(R"({{"file": "{}"}})", name)))), 9);
  }
  EXPECT_THAT(warned, IsEmpty());
  EXPECT_EQ(level_of(load(with_texture(R"({"file": "É DIR/50% #1.png"})"))), 9);
  EXPECT_THAT(warned, SizeIs(1));
}

TEST_F(SceneTextures, AFileIsLoadedOnceHoweverItIsNamedOrSampled) {
  write_grey("a.png", 1);
  const Snapshot snapshot = snap(with_objects(R"({"type": "cube", "material": {"texture": "t"}},
      {"type": "cube", "material": {"texture": {"file": "./a.png", "filter": "nearest", "wrap": "mirror"}}})",
                                              R"("textures": {"t": {"file": "a.png"}})"));
  EXPECT_EQ(snapshot.materials[0].textures[Slot::kColor].picture,
            snapshot.materials[1].textures[Slot::kColor].picture);
  EXPECT_EQ(snapshot.materials[0].textures[Slot::kColor].filter, Filter::kAnisotropic);
  EXPECT_EQ(snapshot.materials[1].textures[Slot::kColor].filter, Filter::kNearest);
  EXPECT_EQ(snapshot.materials[1].textures[Slot::kColor].wrap_v, Wrap::kMirror);
}

TEST_F(SceneTextures, ACheckerHasItsCellsAndColours) {
  for (const int cells : {1, 3, 8, 1025}) {
    const auto picture = picture_of(load(with_texture(
        fmt::format(R"({{"checker": {{"cells": {}, "colors": ["#7b0000", "#00000080"]}}}})", cells))));
    const Image& image = picture->image();
    ASSERT_EQ(image.width % cells, 0);
    EXPECT_EQ(image.opaque, cells == 1);
    for (int at = 0; at < image.width * image.height; at += 997) {
      const bool first =
          (at % image.width * cells / image.width + at / image.width * cells / image.height) % 2 == 0;
      ASSERT_EQ(image.rgba[4 * at], first ? 0x7b : 0);
      ASSERT_EQ(image.rgba[4 * at + 3], first ? 255 : 128);
    }
  }
}

TEST_F(SceneTextures, ASequenceStartsAtFirstAndHoldsItsLastPicture) {
  for (const std::uint8_t number : {98, 99, 100, 101})
    write_grey(fmt::format("shot/a{:02}.png", number), number);
  write_grey("shot/a7.png", 7);
  const Scene lowest = load(with_texture(R"({"file": "shot/a##.png"})"));
  EXPECT_EQ(level_of(lowest, 2), 100);
  EXPECT_EQ(level_of(lowest, 0), 98);
  EXPECT_EQ(picture_of(lowest, 3), picture_of(lowest, 500));
  EXPECT_THAT(lowest.files(), SizeIs(5));
  EXPECT_EQ(level_of(load(with_texture(R"({"file": "shot/a##.png", "first": 100})")), 1), 101);
  EXPECT_THAT(error_of(with_texture(R"({"file": "shot/a##.png", "first": 3})")), HasSubstr("from 98 to 101"));
  EXPECT_THAT(error_of(with_texture(R"({"file": "shot/b##.png"})")), HasSubstr("cannot find"));
  EXPECT_THAT(warned, IsEmpty());
}

TEST_F(SceneTextures, ASequenceKeepsOnlyAFewPicturesAndWarnsOfAGap) {
  for (const std::uint8_t number : {0, 1, 2, 3, 4, 5, 8})
    write_grey(fmt::format("{:04}.png", number), number);
  const Scene scene = load(with_texture(R"({"file": "####.png"})"));
  EXPECT_THAT(warned, ElementsAre(HasSubstr("lacks picture 6")));
  const std::weak_ptr<const Picture> first = picture_of(scene);
  for (int frame = 0; frame < 8; ++frame) EXPECT_EQ(level_of(scene, frame), std::min(frame, 5));
  EXPECT_TRUE(first.expired());
}

TEST_F(SceneTextures, ValidationReadsEveryPictureOfASequenceThatIsShown) {
  write_grey("0.png", 0);
  folder.write("1.png", "damaged");
  const Scene scene = load(with_texture(R"({"file": "#.png"})"), {.set = {"/animation/frames=2"}});
  EXPECT_THAT([&] { scene.check_frames(warnings); }, testing::ThrowsMessage<Error>(HasSubstr("1.png")));
}

TEST_F(SceneTextures, TheAssetRootHoldsForFilesAndSequences) {
  write_grey("0.png", 0);
  for (const std::string_view name : {"../0.png", "../#.png"}) {
    const auto scene =
        folder.write("inside/scene.json", with_texture(fmt::format(R"({{"file": "{}"}})", name)));
    EXPECT_EQ(error_of_file(scene), "");
    EXPECT_THAT(error_of_file(scene, {.asset_root = folder / "inside"}), HasSubstr("outside the asset root"));
  }
}

}  // namespace
}  // namespace tessera
