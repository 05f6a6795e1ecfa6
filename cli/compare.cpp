#include <array>
#include <memory>

#include "cli/commands.hpp"
#include "cli/comparing.hpp"
#include "cli/messages.hpp"
#include "cli/shared_flags.hpp"
#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/compare/models.hpp"
#include "core/image/codecs.hpp"
#include "core/model/model.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {
namespace {

struct CompareFlags {
  std::filesystem::path expected;
  std::filesystem::path actual;
  ComparingFlags comparing;
  ModelComparison models;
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

Comparisons compare_two_models(const CompareFlags& flags, const CompareSettings& settings) {
  if (is_model_file(flags.expected) != is_model_file(flags.actual))
    throw Error(path_text(is_model_file(flags.expected) ? flags.actual : flags.expected),
                "a model can be compared only with another model, whose name has the extension of its "
                "format; render it first to compare pictures");
  const Leeway& leeway = settings.leeway;
  if (leeway.tolerance != 0 || leeway.threshold || leeway.ignore_antialiasing || !leeway.ignore.empty() ||
      flags.comparing.max_pixels != "0")
    throw Error(path_text(flags.actual),
                "models are compared by their surfaces, so only --distance says what may differ");
  ModelComparison request = flags.models;
  request.old_file = flags.expected;
  request.new_file = flags.actual;
  request.on_warning = warning_listener();
  const Outcome outcome = compare_models(request, settings);
  print_outcome(outcome, flags.comparing.json);
  if (outcome.verdict == Verdict::kSame && !flags.comparing.json)
    print("same: " + printable_text(describe(outcome)) + "\n");
  return {{outcome}};
}

Comparisons compare_two(const CompareFlags& flags) {
  const bool folders = std::filesystem::is_directory(flags.expected);
  if (folders != std::filesystem::is_directory(flags.actual)) {
    const std::filesystem::path& other = folders ? flags.actual : flags.expected;
    throw Error(path_text(other), std::filesystem::exists(other) ? "a file cannot be compared with a folder"
                                                                 : "there is no such folder");
  }
  const CompareSettings settings = flags.comparing.settings(std::array{flags.expected, flags.actual});
  if (!folders && (is_model_file(flags.expected) || is_model_file(flags.actual)))
    return compare_two_models(flags, settings);
  if (const std::vector<std::string> words = words_of(flags.models.load);
      flags.models.distance || !words.empty())
    throw Error(words.empty() ? "--distance" : words[0], "it applies only when two models are compared");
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
      .summary = "Compare two pictures, two folders of pictures, or two models",
      .examples = {"tessera compare before.png after.png --diff diff.png",
                   "tessera compare expected/ actual/ --threshold 0.1 --ignore-aa --report report",
                   "tessera compare old.step new.step --diff change.png --markdown change.md"},
      .run = [flags] { return flags->machine.run([&] { return run_compare(*flags); }); }};
  command.argument("A", flags->expected, "The expected picture or folder, or the old model").value_name =
      "FILE";
  command.argument("B", flags->actual, "The actual one").value_name = "FILE";
  command.option("--threads", flags->machine.threads, "N", "Default: all usable cores")
      .between(1, limits::kThreads);
  add_comparing_flags(command, flags->comparing, "Draw the differences; for two folders, name a folder");
  command.group = "For two models";
  command.option("--distance", flags->models.distance, "X", "How far either surface may stray from the other")
      .between(0, 1e18);
  add_scene_flags(command, flags->models.load,
                  {"--size", "--yaw", "--pitch", "--up", "--view", "--hide", "--explode", "--fit", "--unit",
                   "--section", "--tolerance-mm", "--plate"});
  Flag& view = *std::ranges::find(command.flags, "--view", &Flag::names);
  view.value_name = "SIDE";
  view.help = "The side from which the difference is drawn";
  return command;
}

}  // namespace tessera::cli
