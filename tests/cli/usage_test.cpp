#include <gmock/gmock.h>

#include "tests/support/run_program.hpp"

namespace tessera {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

TEST(Usage, VersionNamesTheVectorLevel) {
  const ProgramResult result = run_tessera({"--version"});
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.out, ContainsRegex("^tessera [0-9.]+ .*(avx512|avx2|sse4|neon|wasm|portable)"));
}

TEST(Usage, HelpHasExamples) {
  const ProgramResult result = run_tessera({"--help"});
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.out, HasSubstr("Examples:\n  tessera render"));
}

TEST(Usage, HelpIsACommandTooAndIsWrapped) {
  const std::string help = run_tessera({"help", "render"}).out;
  EXPECT_THAT(help, HasSubstr("--resume"));
  EXPECT_THAT(help, testing::Not(ContainsRegex("[^\n]{101}")));
}

TEST(Usage, AMistypedWordGetsASuggestion) {
  EXPECT_THAT(run_tessera({"rendr"}).err, HasSubstr(R"(did you mean "render"?)"));
  EXPECT_THAT(run_tessera({"render", "a.json", "--frame=3"}).err, HasSubstr(R"(did you mean "--frames"?)"));
}

TEST(Usage, WrongWordsAreTrouble) {
  for (const std::vector<std::string>& words : {std::vector<std::string>{}, {"paint"}, {"--paint"}}) {
    const ProgramResult result = run_tessera(words);
    EXPECT_EQ(result.status, 2);
    EXPECT_EQ(result.out, "");
    EXPECT_THAT(result.err, HasSubstr("tessera --help"));
  }
}

}  // namespace
}  // namespace tessera
