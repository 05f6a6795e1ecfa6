#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/compare/difference.hpp"
#include "core/compare/model_change.hpp"

namespace tessera {

/// In the order of a report: the gravest first.
enum class Verdict {
  kError,      ///< A file or a scene could not be read or written.
  kDifferent,  ///< By more than the leeway.
  kMissing,    ///< One of the two pictures does not exist.
  kOrphan,     ///< A golden that no scene draws. This is no failure.
  kTolerated,  ///< Changed, within the leeway.
  kAdded,      ///< This and the next two tell what `golden update` did.
  kUpdated,
  kPruned,
  kSame,
};

std::string_view verdict_name(Verdict verdict);
inline bool is_failure(Verdict verdict) { return verdict <= Verdict::kMissing; }

/// What came of one pair of pictures.
struct Outcome {
  /// The picture's path within its set, such as "intro/0012.png".
  std::string name;
  Verdict verdict = Verdict::kSame;
  std::optional<Difference> difference;
  /// In its place, for two models.
  std::optional<ModelChange> model;
  /// What `--view` calls the picture, if anything.
  std::string view;
  /// The cause, where there is no `difference`.
  std::string message;
  /// What a golden's record adds to the verdict.
  std::string remark;
  /// The shell command that accepts the change, if there is one.
  std::string accept;
  /// The pictures' copies in the report, relative to its page. Each may be empty.
  struct Copies {
    std::string expected;
    std::string actual;
    std::string difference;
  } copies;

  /// The name, and the view if there is one.
  std::string title() const { return view.empty() ? name : name + " (" + view + ")"; }
};

Verdict verdict_of(const Difference& difference);

/// How many pixels differ, by how much and where, or else the message.
std::string describe(const Outcome& outcome);

/// Such as "12 pictures: 2 different, 10 same".
std::string summarize(std::span<const Outcome> outcomes);

/// One JSON document with the totals and a list of the pictures.
std::string outcomes_to_json(std::span<const Outcome> outcomes,
                             const std::vector<std::string>& passed_over = {});

/// One test suite, with a test case for each picture.
std::string outcomes_to_junit(std::span<const Outcome> outcomes, std::string_view suite, double seconds);

/// A summary for a pull request, in GitHub's Markdown. It stays well under the size of a comment there.
/// That of two models shows the `picture` of their difference, which is a path from the summary's folder.
std::string outcomes_to_markdown(std::span<const Outcome> outcomes, std::string_view picture = {});

}  // namespace tessera
