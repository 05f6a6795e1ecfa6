#include "cli/comparing.hpp"

#include <fmt/core.h>

#include "cli/messages.hpp"
#include "core/base/files.hpp"
#include "core/base/folders.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/image/codecs.hpp"
#include "core/scene/scene.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {
namespace {

/// A file that sums up the results.
struct SummaryFile {
  std::string flag;
  std::optional<std::filesystem::path> ComparingFlags::*path;
  std::string_view kind, usual_name;
  /// Found near the start of such a file.
  std::string_view mark;

  /// If its name is forgotten, the flag takes the first of the inputs. So it replaces only its own kind of
  /// file.
  bool may_replace(const std::filesystem::path& file) const {
    std::error_code missing;
    const std::filesystem::path real = real_path(file);
    if (!std::filesystem::is_regular_file(real, missing) ||
        lower_case_extension(file) == lower_case_extension(usual_name) || names_a_stream(file))
      return true;
    try {
      const Bytes bytes = read_file(real);
      return bytes.view.empty() || bytes.view.substr(0, 200).find(mark) != std::string_view::npos;
    } catch (const Error&) {
      return false;
    }
  }

  /// After a failure the inputs and assets are not all known, so only what cannot be one of them is written.
  bool is_safe(const std::filesystem::path& file) const try {
    OutputCheck().admit(file);
    return !image_format_of(file) && !is_renderable_file(file) && may_replace(file);
  } catch (const Error&) {
    return false;
  }
};

SummaryFile junit_file() {
  return {"--junit", &ComparingFlags::junit, "JUnit file", "junit.xml", "<testsuites"};
}
SummaryFile markdown_file() {
  return {"--markdown", &ComparingFlags::markdown, "Markdown file", "summary.md", "### Tessera"};
}

}  // namespace

CompareSettings ComparingFlags::settings(std::span<const std::filesystem::path> inputs) const {
  CompareSettings settings{.leeway = leeway, .difference = difference, .junit = junit, .markdown = markdown};
  settings.leeway.max_pixels = parse_allowance(max_pixels, "--max-pixels");
  for (const std::string& text : ignore) settings.leeway.ignore.push_back(parse_rectangle(text, "--ignore"));
  if (report) settings.report.emplace(*report);

  for (const std::filesystem::path& input : inputs) {
    const auto refuse = [&](const std::string& flag, const std::filesystem::path& output) {
      throw Error(
          flag, fmt::format("writing to {} would disturb the input {}", path_text(output), path_text(input)));
    };
    if (difference && lies_within(*difference, input)) refuse("--diff", *difference);
    for (const SummaryFile& summary : {junit_file(), markdown_file()}) {
      const std::optional<std::filesystem::path>& file = this->*summary.path;
      if (file && (lies_within(input, *file) || (image_format_of(*file) && lies_within(*file, input))))
        refuse(summary.flag, *file);
    }
    if (report && is_report_picture(input) && lies_within(input, *report)) refuse("--report", *report);
  }
  for (const SummaryFile& summary : {junit_file(), markdown_file()}) {
    const std::optional<std::filesystem::path>& file = this->*summary.path;
    if (file && !summary.may_replace(*file))
      throw Error(
          summary.flag,
          fmt::format("it would overwrite {}, which is no {}; the flag needs a name of its own, such as {}",
                      path_text(*file), summary.kind, summary.usual_name));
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
  command.option("--markdown", flags.markdown, "FILE", "Write a summary for a pull request");
  command.flag("--json", flags.json, "Print the results as JSON");
}

void print_outcome(const Outcome& outcome, bool json) {
  if (outcome.verdict == Verdict::kError) {
    print_error(outcome.message);
  } else if (!json && (outcome.verdict != Verdict::kSame || !outcome.remark.empty())) {
    const Ink ink = is_failure(outcome.verdict) ? Ink::kRed : Ink::kYellow;
    print(fmt::format("{} {}: {}{}\n",
                      colored(fmt::format("{:9}", verdict_name(outcome.verdict)), ink, kStdout),
                      printable_text(outcome.title()), printable_text(describe(outcome)),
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
  if (flags.junit && (has_run || junit_file().is_safe(*flags.junit))) {
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - flags.start;
    write_file(*flags.junit, outcomes_to_junit(outcomes, suite, taken.count()));
  }
  if (flags.markdown && (has_run || markdown_file().is_safe(*flags.markdown)))
    write_file(*flags.markdown,
               outcomes_to_markdown(outcomes,
                                    flags.difference ? seen_from(*flags.markdown, *flags.difference) : ""));
  if (flags.report && has_run) {
    const Report report(*flags.report);
    report.write_page(outcomes);
    print_note("Report: " + path_text(report.page()));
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
