#include <array>
#include <memory>

#include "cli/commands.hpp"
#include "cli/comparing.hpp"
#include "cli/messages.hpp"
#include "cli/shared_flags.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/image/codecs.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {
namespace {

struct CompareFlags {
  std::filesystem::path expected;
  std::filesystem::path actual;
  ComparingFlags comparing;
  MachineFlags machine;
};

Comparisons compare_two_files(const CompareFlags& flags, const CompareSettings& settings) {
  if (settings.difference) required_image_format(*settings.difference);
  const Outcome outcome = compare_files(flags.expected, flags.actual, settings);
  print_outcome(outcome, flags.comparing.json);
  if (outcome.verdict == Verdict::kSame && !flags.comparing.json) print("same: no pixel differs\n");
  return {{outcome}};
}

Comparisons compare_two_folders(const CompareFlags& flags, const CompareSettings& settings) {
  std::vector<Outcome> outcomes = compare_folders(flags.expected, flags.actual, settings);
  for (const Outcome& outcome : outcomes) print_outcome(outcome, flags.comparing.json);
  std::set<std::string> others = files_passed_over_in(flags.expected);
  others.merge(files_passed_over_in(flags.actual));
  const std::vector<std::string> passed_over(others.begin(), others.end());
  if (!others.empty()) print_note("Passed over files that are no pictures: " + listed_briefly(passed_over));
  if (!flags.comparing.json) print(summarize(outcomes) + "\n");
  return {std::move(outcomes), passed_over};
}

Comparisons compare_two(const CompareFlags& flags) {
  const bool folders = std::filesystem::is_directory(flags.expected);
  if (folders != std::filesystem::is_directory(flags.actual)) {
    const std::filesystem::path& other = folders ? flags.actual : flags.expected;
    throw Error(other.string(), std::filesystem::exists(other) ? "a file cannot be compared with a folder"
                                                               : "there is no such folder");
  }
  const CompareSettings settings = flags.comparing.settings(std::array{flags.expected, flags.actual});
  return folders ? compare_two_folders(flags, settings) : compare_two_files(flags, settings);
}

int run_compare(const CompareFlags& flags) {
  return run_comparing(flags.comparing, "tessera.compare", [&] { return compare_two(flags); });
}

}  // namespace

Command compare_command() {
  const auto flags = std::make_shared<CompareFlags>();
  Command command{
      .name = "compare",
      .summary = "Compare two pictures, or two folders of pictures",
      .examples = {"tessera compare before.png after.png --diff diff.png",
                   "tessera compare expected/ actual/ --threshold 0.1 --ignore-aa --report report"},
      .run = [flags] { return flags->machine.run([&] { return run_compare(*flags); }); }};
  command.argument("A", flags->expected, "The expected picture or folder").value_name = "FILE";
  command.argument("B", flags->actual, "The actual one").value_name = "FILE";
  command.option("--threads", flags->machine.threads, "N", "Default: all usable cores")
      .between(1, limits::kThreads);
  add_comparing_flags(command, flags->comparing, "Draw the differences; for two folders, name a folder");
  return command;
}

}  // namespace tessera::cli
