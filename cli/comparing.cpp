#include "cli/comparing.hpp"

#include <fmt/core.h>

#include "cli/messages.hpp"
#include "core/base/files.hpp"
#include "core/base/folders.hpp"
#include "core/base/text.hpp"
#include "core/image/codecs.hpp"
#include "core/scene/scene.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {
namespace {

/// If its name is forgotten, `--junit` takes the first of the inputs. So it replaces only XML and streams.
bool junit_may_replace(const std::filesystem::path& file) {
  std::error_code missing;
  const std::filesystem::path real = real_path(file);
  if (!std::filesystem::is_regular_file(real, missing) || lower_case_extension(file) == ".xml" ||
      names_a_stream(file))
    return true;
  try {
    const Bytes bytes = read_file(real);
    return bytes.view.empty() || bytes.view.substr(0, 200).find("<testsuites") != std::string_view::npos;
  } catch (const Error&) {
    return false;
  }
}

/// After a failure the inputs and assets are not all known, so only what cannot be one of them is written.
bool is_safe_for_junit(const std::filesystem::path& file) try {
  OutputCheck().admit(file);
  return !image_format_of(file) && !is_renderable_file(file) && junit_may_replace(file);
} catch (const Error&) {
  return false;
}

}  // namespace

CompareSettings ComparingFlags::settings(std::span<const std::filesystem::path> inputs) const {
  CompareSettings settings{.leeway = leeway, .difference = difference, .junit = junit};
  settings.leeway.max_pixels = parse_allowance(max_pixels, "--max-pixels");
  for (const std::string& text : ignore) settings.leeway.ignore.push_back(parse_rectangle(text, "--ignore"));
  if (report) settings.report.emplace(*report);

  for (const std::filesystem::path& input : inputs) {
    const auto refuse = [&](const std::string& flag, const std::filesystem::path& output) {
      throw Error(flag,
                  fmt::format("writing to {} would disturb the input {}", output.string(), input.string()));
    };
    if (difference && lies_within(*difference, input)) refuse("--diff", *difference);
    if (junit && lies_within(input, *junit)) refuse("--junit", *junit);
    if (junit && image_format_of(*junit) && lies_within(*junit, input)) refuse("--junit", *junit);
    if (report && is_report_picture(input) && lies_within(input, *report)) refuse("--report", *report);
  }
  if (junit && !junit_may_replace(*junit)) {
    throw Error("--junit", fmt::format("it would overwrite {}, which is no JUnit file; the flag needs a name "
                                       "of its own, such as junit.xml",
                                       junit->string()));
  }
  if (settings.report) settings.report->refuse_foreign_page();
  return settings;
}

void add_comparing_flags(Command& command, ComparingFlags& flags, const std::string& difference_help) {
  command.group = "What may differ (by default, nothing)";
  command.option("--tolerance", flags.leeway.tolerance, "N", "Levels by which each channel may differ")
      .between(0, 255);
  command.option("--threshold", flags.leeway.threshold, "T", "Perceived difference to allow, from 0 to 1")
      .between(0, 1);
  command.flag("--ignore-aa", flags.leeway.ignore_antialiasing, "Allow differences in antialiased edges");
  command.option("--max-pixels", flags.max_pixels, "N|P%", "Pixels that may differ beyond all that");
  command.option("--ignore", flags.ignore, "X,Y,W,H", "Leave out a rectangle; repeatable");

  command.group = "Results";
  command.option("--diff", flags.difference, "FILE", difference_help);
  command.option("--report", flags.report, "DIR", "Write a page to look through, DIR/index.html");
  command.option("--junit", flags.junit, "FILE", "Write JUnit XML for a CI server");
  command.flag("--json", flags.json, "Print the results as JSON");
}

void print_outcome(const Outcome& outcome, bool json) {
  if (outcome.verdict == Verdict::kError) {
    print_error(outcome.message);
  } else if (!json && (outcome.verdict != Verdict::kSame || !outcome.remark.empty())) {
    const Ink ink = is_failure(outcome.verdict) ? Ink::kRed : Ink::kYellow;
    print(fmt::format("{} {}: {}{}\n",
                      colored(fmt::format("{:9}", verdict_name(outcome.verdict)), ink, kStdout),
                      printable_text(outcome.name), printable_text(describe(outcome)),
                      outcome.accept.empty() ? "" : "; to accept: " + printable_text(outcome.accept)));
  }
}

int run_comparing(const ComparingFlags& flags, std::string_view suite,
                  const std::function<Comparisons()>& compare) {
  Comparisons done;
  std::vector<Outcome>& outcomes = done.outcomes;
  bool has_run = true;
  try {
    done = compare();
  } catch (const std::exception& error) {
    print_outcome(outcomes.emplace_back(failed_outcome("tessera", error)), flags.json);
    has_run = false;
  }
  if (flags.junit && (has_run || is_safe_for_junit(*flags.junit))) {
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - flags.start;
    write_file(*flags.junit, outcomes_to_junit(outcomes, suite, taken.count()));
  }
  if (flags.report && has_run) {
    const Report report(*flags.report);
    report.write_page(outcomes);
    print_note("Report: " + report.page().string());
  }
  if (flags.json) print(outcomes_to_json(outcomes, done.passed_over));
  int status = kExitDone;
  for (const Outcome& outcome : outcomes) {
    if (outcome.verdict == Verdict::kError) return kExitTrouble;
    if (is_failure(outcome.verdict)) status = kExitDifferent;
  }
  return status;
}

}  // namespace tessera::cli
