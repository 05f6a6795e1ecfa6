#include "core/compare/outcome.hpp"

#include <fmt/core.h>

#include <array>
#include <map>

#include "core/base/text.hpp"
#include "core/base/word_table.hpp"

namespace tessera {
namespace {

std::string pixels_differ(std::int64_t count) {
  return counted(count, "pixel") + (count == 1 ? " differs" : " differ");
}

std::string describe_pixels(const Difference& difference) {
  if (!difference.same_size()) {
    return fmt::format("the sizes differ: expected {}x{}, got {}x{}", difference.expected.width,
                       difference.expected.height, difference.actual.width, difference.actual.height);
  }
  if (difference.changed_pixels == 0) return "no pixel differs";
  const std::string most = counted(difference.max_difference, "level");
  if (difference.passed) {
    return fmt::format("{} by up to {}, which is allowed", pixels_differ(difference.changed_pixels), most);
  }
  const double total = static_cast<double>(difference.expected.width) * difference.expected.height;
  const double percent = 100 * static_cast<double>(difference.different_pixels) / total;
  const PixelRectangle& box = difference.bounds;
  std::string text =
      fmt::format("{} ({}) by up to {}, within {}x{} at {},{}", pixels_differ(difference.different_pixels),
                  percent < 0.01 ? "under 0.01%" : fmt::format("{:.2f}%", percent), most, box.width,
                  box.height, box.x, box.y);
  const std::int64_t excused = difference.changed_pixels - difference.different_pixels;
  if (excused > 0) text += fmt::format(", besides {} tolerated", excused);
  return text;
}

}  // namespace

std::string_view verdict_name(Verdict verdict) {
  static constexpr Word<Verdict> kWords[] = {
      {Verdict::kError, "error"},     {Verdict::kDifferent, "different"}, {Verdict::kMissing, "missing"},
      {Verdict::kOrphan, "orphan"},   {Verdict::kTolerated, "tolerated"}, {Verdict::kAdded, "added"},
      {Verdict::kUpdated, "updated"}, {Verdict::kPruned, "pruned"},       {Verdict::kSame, "same"}};
  static_assert(is_in_enum_order(kWords));
  return word_for(verdict, kWords);
}

Verdict verdict_of(const Difference& difference) {
  if (!difference.passed) return Verdict::kDifferent;
  return difference.changed_pixels > 0 ? Verdict::kTolerated : Verdict::kSame;
}

std::string describe(const Outcome& outcome) {
  const std::string remark = outcome.remark.empty() ? "" : "; " + outcome.remark;
  if (outcome.model) return describe(*outcome.model) + remark;
  if (!outcome.difference) return outcome.message + remark;
  std::string text = describe_pixels(*outcome.difference) + remark;
  const int expected = outcome.difference->expected.render_revision;
  const int actual = outcome.difference->actual.render_revision;
  if (outcome.verdict != Verdict::kSame && expected != 0 && actual != 0 && expected != actual) {
    text += fmt::format("; the expected picture is from render revision {} and this one from revision {}",
                        expected, actual);
  }
  return text;
}

std::string summarize(std::span<const Outcome> outcomes) {
  std::map<Verdict, int> counts;
  for (const Outcome& outcome : outcomes) ++counts[outcome.verdict];
  std::string text =
      counted(std::ssize(outcomes), outcomes.size() == 1 && outcomes[0].model ? "model" : "picture");
  char separator = ':';
  for (const auto& [verdict, count] : counts) {
    const bool is_noun = verdict == Verdict::kError || verdict == Verdict::kOrphan;
    text +=
        fmt::format("{} {} {}{}", separator, count, verdict_name(verdict), is_noun && count > 1 ? "s" : "");
    separator = ',';
  }
  return text;
}

}  // namespace tessera
