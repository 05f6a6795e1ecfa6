#include <gmock/gmock.h>

#include "tests/support/run_program.hpp"

namespace tessera {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

TEST(Usage, VersionNamesTheVectorLevel) {
  const ProgramResult result = run_tessera({"--version"});
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.out, ContainsRegex("^tessera [0-9.]+ .*(avx512|avx2|sse4|neon|portable)"));
}

TEST(Usage, HelpHasExamples) {
  const ProgramResult result = run_tessera({"--help"});
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.out, HasSubstr("Examples:\n  tessera render"));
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
