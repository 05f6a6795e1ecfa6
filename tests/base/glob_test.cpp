#include "core/base/glob.hpp"

#include <fnmatch.h>
#include <gmock/gmock.h>

#include <random>

#include "tests/support/temp_folder.hpp"

namespace tessera {
namespace {

using testing::ElementsAre;

TEST(Glob, MatchesAsTheCLibraryDoes) {
  const std::vector<std::string> pieces{
      "a",     "b",     "/",    "*",    "*",     "?",           "\\*",           "]",   "-", "[ab]", "[!a]",
      "[^b/]", "[a-c]", "[]a]", "[a-]", "[\\]]", "[[:digit:]]", "[![:upper:]b]", "\xc3"};
  std::mt19937 random(1);
  int matches = 0;
  for (int trial = 0; trial < 50'000; ++trial) {
    std::string glob, text;
    for (auto count = random() % 5; count > 0; --count) glob += pieces[random() % pieces.size()];
    if (random() % 20 == 0) glob += random() % 2 == 0 ? "[a" : "\\";
    for (auto count = random() % 5; count > 0; --count) text += "aab/*]-[7B\xc3"[random() % 11];
    for (const bool or_folder : {false, true}) {
      const bool expected = fnmatch(glob.c_str(), text.c_str(), or_folder ? FNM_LEADING_DIR : 0) == 0;
      ASSERT_EQ(matches_glob(glob, text, or_folder), expected) << glob << " on " << text;
      matches += expected ? 1 : 0;
    }
  }
  EXPECT_GT(matches, 5000);
}

TEST(Glob, WildcardsExpandByTheRulesOfWindows) {
  const TempFolder folder;
  for (const char* name : {"b/One.GLB", "a/two.glb", "a/.hidden.glb", "a/two.txt", "c/[1].txt", "d/É.stl"})
    folder.write(name, "");
  const std::string root = folder.path().string();
  EXPECT_THAT(expand_wildcards(root + "/?/*.glb"), ElementsAre(root + "/a/two.glb", root + "/b/One.GLB"));
  EXPECT_THAT(expand_wildcards(root + "/*/two.txt"), ElementsAre(root + "/a/two.txt"));
  EXPECT_THAT(expand_wildcards(root + "/c/[1]*"), ElementsAre(root + "/c/[1].txt"));
  for (const char* glob : {"/d/?.stl", "/d/é*"})
    EXPECT_THAT(expand_wildcards(root + glob), ElementsAre(root + "/d/É.stl"));
  EXPECT_THAT(expand_wildcards(root + "/*.obj"), ElementsAre(root + "/*.obj"));
}

}  // namespace
}  // namespace tessera
