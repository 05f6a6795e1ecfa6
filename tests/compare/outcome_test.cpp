#include "core/compare/outcome.hpp"

#include <gmock/gmock.h>

#include "core/compare/picture_sets.hpp"
#include "tests/support/pictures.hpp"
#include "tests/support/run_program.hpp"

namespace tessera {
namespace {

using testing::HasSubstr;
using testing::Not;

Outcome one_changed_pixel(const std::string& name, const CompareSettings& settings = {}, int revision = 0) {
  Image expected = plain_image(10, 10, {0, 0, 0, 255});
  expected.render_revision = 1;
  Image actual = expected;
  actual.render_revision = revision;
  set_pixel(actual, 3, 4, {0, 2, 0, 255});
  return judge_pictures(name, &expected, &actual, settings);
}

TEST(Outcome, SaysHowManyPixelsDifferAndWhere) {
  EXPECT_EQ(describe(one_changed_pixel("a")), "1 pixel differs (1.00%) by up to 2 levels, within 1x1 at 3,4");
  EXPECT_THAT(describe(one_changed_pixel("a", {.leeway = {.tolerance = 2}})), HasSubstr("1 pixel differs"));
}

TEST(Outcome, NamesRenderRevisionsOnlyIfTheyDiffer) {
  EXPECT_THAT(describe(one_changed_pixel("a", {}, 2)),
              HasSubstr("render revision 1 and this one from revision 2"));
  EXPECT_THAT(describe(one_changed_pixel("a", {}, 1)), Not(HasSubstr("revision")));
}

TEST(Junit, KeepsAnyNameAsTextAndCountsEachKind) {
  const std::vector<Outcome> outcomes{one_changed_pixel("<a>&\"é\x01\xff\xed\xa0\x80"),
                                      {.name = "b", .verdict = Verdict::kError, .message = "one\ntwo"},
                                      {.name = "c", .verdict = Verdict::kOrphan},
                                      {.name = "d"}};
  EXPECT_THAT(outcomes_to_junit(outcomes, "suite", 1),
              testing::AllOf(HasSubstr("name=\"&#60;a&#62;&#38;&#34;é\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\""),
                             HasSubstr(R"(tests="4" failures="1" errors="1" time="1.000" skipped="1")"),
                             HasSubstr("<error message=\"one&#10;two\"")));
}

TEST(Report, KeepsNamesAsTextAndDropsThePicturesOfAnEarlierRun) {
  const TempFolder folder;
  const Report report(folder.path());
  const Outcome earlier = one_changed_pixel("earlier", {.report = report});
  const Outcome outcome = one_changed_pixel("</script><b>", {.report = report});
  report.write_page({&outcome, 1});
  EXPECT_THAT(file_text(report.page()),
              testing::AllOf(HasSubstr("\\u003c/script>\\u003cb>"), Not(HasSubstr("<b>"))));
  EXPECT_TRUE(std::filesystem::is_regular_file(folder / outcome.copies.difference));
  EXPECT_FALSE(std::filesystem::exists(folder / earlier.copies.difference));
}

}  // namespace
}  // namespace tessera
