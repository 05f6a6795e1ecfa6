#include "tests/cli/render_fixture.hpp"

namespace tessera {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Looks : public RenderFixture {
 protected:
  Looks() {
    folder_.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n");
    folder_.write("cube.json",
                  R"({"objects": [{"type": "cube", "material": {"texture": {"checker": {}}}}]})");
  }

  ProgramResult run(const Words& words) const { return run_tessera(words, folder_.path()); }

  const Words small_{"--size", "32x24", "--subframes", "2"};
};

TEST_F(Looks, ThePrintedSceneDrawsTheSame) {
  for (const char* input : {"a.obj", "cube.json"}) {
    for (const Words& flags : {Words{"--look", "product"}, Words{"--look", "clay"}, Words{"--ground"},
                               Words{"--look", "product", "--environment", "paint.png"}}) {
      const Words words = Words{input} + small_ + flags;
      const ProgramResult printed = render(words + Words{"--print-scene"});
      ASSERT_EQ(printed.status, 0) << printed.err;
      EXPECT_EQ(nlohmann::json::parse(printed.out)["objects"][1]["type"], "ground");
      folder_.write("printed.json", printed.out);
      ASSERT_EQ(render(words + Words{"-o", "flags.png"}).status, 0);
      ASSERT_EQ(render({"printed.json", "-o", "keys.png"}).status, 0);
      EXPECT_TRUE(pixels_of("flags.png") == pixels_of("keys.png")) << input << ' ' << flags.back();
    }
  }
}

TEST_F(Looks, CountForResume) {
  const Words words = Words{"a.obj", "-o", "a.png", "--resume"} + small_;
  for (const Words& flags : {Words{}, Words{"--ground"}, Words{"--lighting", "traced"},
                             Words{"--look", "product"}, Words{"--look", "clay"}}) {
    EXPECT_EQ(summary_of(words + flags)["skipped"], 0);
    EXPECT_EQ(summary_of(words + flags)["skipped"], 1);
  }
}

TEST_F(Looks, ReachTheOtherCommands) {
  const Words clay = small_ + Words{"--look", "clay"};
  EXPECT_EQ(run(Words{"golden", "update", "cube.json", "--golden", "g"} + clay).status, 0);
  EXPECT_EQ(run(Words{"golden", "check", "cube.json", "--golden", "g"} + clay).status, 0);
  EXPECT_EQ(run(Words{"mappings", "cube.json", "-o", "sheet.png"} + clay).status, 0);
  EXPECT_THAT(
      run(Words{"farm", "slide.json", "-o", "out/##.png", "--jobs", "2", "--dry-run", "--ground"} + clay).out,
      AllOf(HasSubstr("--look clay"), HasSubstr("--ground")));
}

TEST_F(Looks, ShowInInfo) {
  EXPECT_THAT(run({"info", "cube.json", "--look", "product"}).out,
              AllOf(HasSubstr("lighting   traced"), HasSubstr("ground     height -1, shadow 1")));
  const auto info = nlohmann::json::parse(run({"info", "cube.json", "--ground", "--json"}).out);
  EXPECT_EQ(info["lighting"], "direct");
  EXPECT_EQ(info["ground"]["height"], -1);
  EXPECT_TRUE(nlohmann::json::parse(run({"info", "cube.json", "--json"}).out).at("ground").is_null());
}

TEST_F(Looks, AnUnknownOneIsRefused) {
  for (const char* input : {"a.obj", "cube.json"}) {
    const ProgramResult result = render({input, "--look", "sketch"});
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, AllOf(HasSubstr("--look sketch"), HasSubstr("product"), HasSubstr("technical")));
  }
  EXPECT_FALSE(exists("renders"));
}

}  // namespace
}  // namespace tessera
