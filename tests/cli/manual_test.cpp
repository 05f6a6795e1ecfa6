#include <regex>

#include "tests/cli/render_fixture.hpp"

namespace tessera {
namespace {

using testing::HasSubstr;

class Manual : public RenderFixture {
 protected:
  Manual() { run_tessera({"manual", "."}, folder_.path()); }

  /// What bash offers for the last word of the line.
  std::string completions(const std::string& line) const {
    return bash("source tessera.bash; COMP_WORDS=(" + line + R"(); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
                _tessera; echo "${COMPREPLY[*]}")")
        .out;
  }

  static std::string page(const std::string& name) { return file_text(TESSERA_SOURCE_DIR "/docs/" + name); }
};

TEST_F(Manual, BashCompletesCommandsFlagsAndValues) {
  EXPECT_EQ(completions("tessera re"), "render\n");
  EXPECT_EQ(completions("tessera render a.json --res"), "--resume\n");
  EXPECT_EQ(completions("tessera render a.json --mapping inv"), "inverse-quadratic\n");
  EXPECT_EQ(completions("tessera farm --j"), "--jobs --json\n");
  EXPECT_EQ(completions("tessera compare --res"), "\n");
}

TEST_F(Manual, ZshReadsItsCompletion) {
  TESSERA_NEEDS(has_program("zsh"), "zsh");
  const std::string script = R"(_arguments() { print -l -- "$@" }; words=(tessera render ''); CURRENT=3
                                source ./_tessera)";
  EXPECT_THAT(run_program({"zsh", "-fc", script}, folder_.path()).out, HasSubstr(":S:(unlit flat gouraud"));
}

TEST_F(Manual, EveryFlagOfRenderAndFarmIsInTheManPageAndTheDocs) {
  const std::string help = render({"--help"}).out + run_tessera({"farm", "--help"}).out;
  const std::string docs = page("commands.md") + page("batch.md");
  const std::string man = std::regex_replace(file_text(folder_ / "tessera.1"), std::regex(R"(\\)"), "");
  const std::regex flag("\n  (--[a-z-]+)");
  int count = 0;
  for (std::sregex_iterator each(help.begin(), help.end(), flag), end; each != end; ++each, ++count) {
    EXPECT_NE(docs.find("`" + each->str(1)), std::string::npos) << each->str(1);
    EXPECT_NE(man.find(each->str(1)), std::string::npos) << each->str(1);
  }
  EXPECT_GT(count, 40);
}

TEST_F(Manual, TheExamplesOfRenderingRun) {
  TESSERA_NEEDS(has_program("ffmpeg"), "ffmpeg");
  std::filesystem::create_directory_symlink(TESSERA_SOURCE_DIR "/scenes", folder_ / "scenes");
  std::istringstream lines(page("commands.md") + page("batch.md"));
  std::string script = "set -e; PATH=${0%/*}:$PATH\n";
  for (std::string line; std::getline(lines, line);) {
    if (line != "```sh") continue;
    while (std::getline(lines, line) && line != "```") script += line + '\n';
  }
  const ProgramResult result = bash(script);
  EXPECT_EQ(result.status, 0) << result.err;
  for (const char* file : {"depth.exr", "thumbnails/cube.png", "frames/0019.png", "cube.mp4", "fine.mp4"})
    EXPECT_TRUE(exists(file)) << file;
}

TEST_F(Manual, TheLibrarysExampleIsTheOneThatIsBuiltAgainstThePackages) {
  const std::string example = file_text(TESSERA_SOURCE_DIR "/tests/install/consumer/first_frame.cpp");
  EXPECT_THAT(page("install.md"), HasSubstr("```cpp\n" + example + "```"));
}

}  // namespace
}  // namespace tessera
