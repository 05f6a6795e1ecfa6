#include "core/compare/report.hpp"

#include <fmt/core.h>

#include <set>

#include "core/base/files.hpp"
#include "core/base/system/path_text.hpp"
#include "core/image/codecs.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

constexpr std::string_view kReportPictures = "tessera-report-pictures";
constexpr std::string_view kReportTitle = "<title>Tessera report</title>";
constexpr std::string_view kReportDataMark = "\"OUTCOMES\"";
constexpr std::string_view kReportPage =
#include "core/batch/seal.hpp"
#include "core/compare/report_page.inc"
    ;

/// A script element ends at "</script" and changes its rules at "<!--", even inside a string.
std::string safe_in_script(std::string_view json) {
  std::string out;
  for (const char letter : json)
    out += letter == '<' ? std::string_view("\\u003c") : std::string_view(&letter, 1);
  return out;
}

bool is_named_as_a_copy(std::string_view name) {
  constexpr std::size_t kHashDigits = 16;
  if (name.find_first_not_of("0123456789abcdef") != kHashDigits) return false;
  name.remove_prefix(kHashDigits);
  return name == "-actual.png" || name == "-expected.png" || name == "-difference.png";
}

}  // namespace

void Report::add_pictures(Outcome& outcome, const Image* expected, const Image* actual,
                          const Image* difference) const {
  // Named by a hash, the copies need no escaping in an address and suit any system that unpacks CI artifacts.
  const std::uint64_t hash = Checksum().add(outcome.name).value();
  const auto copy = [&](const Image* image, std::string_view role) {
    if (image == nullptr) return std::string();
    std::string file = fmt::format("{}/{:016x}-{}.png", kReportPictures, hash, role);
    write_image(folder_ / file, *image);
    return file;
  };
  outcome.copies.actual = copy(actual, "actual");
  // Equal pictures are stored once. Under an ignored rectangle, even those of a pass may differ.
  const bool equal =
      outcome.verdict == Verdict::kSame && expected && actual && expected->rgba == actual->rgba;
  outcome.copies.expected = equal ? outcome.copies.actual : copy(expected, "expected");
  if (!equal) outcome.copies.difference = copy(difference, "difference");
}

void Report::write_page(std::span<const Outcome> outcomes) const {
  std::string html(kReportPage);
  html.replace(html.find(kReportDataMark), kReportDataMark.size(),
               safe_in_script(outcomes_to_json(outcomes)));
  write_file(page(), html);

  std::set<std::filesystem::path> in_use{page()};
  for (const Outcome& outcome : outcomes) {
    const Outcome::Copies& copies = outcome.copies;
    in_use.insert({folder_ / copies.expected, folder_ / copies.actual, folder_ / copies.difference});
  }
  for (const std::filesystem::path& file : files_replaced()) {
    if (std::error_code ignored; !in_use.contains(file)) std::filesystem::remove(file, ignored);
  }
}

void Report::refuse_foreign_page() const {
  if (std::error_code missing; !std::filesystem::exists(page(), missing)) return;
  if (read_file(page()).view.find(kReportTitle) > kReportPage.find("</head>")) {
    throw Error("--report", fmt::format("it would overwrite {}, which is no report; name a folder of its own",
                                        path_text(page())));
  }
}

std::vector<std::filesystem::path> Report::files_replaced() const {
  std::vector<std::filesystem::path> files{page()};
  std::error_code no_folder;
  for (const auto& entry : std::filesystem::directory_iterator(folder_ / kReportPictures, no_folder)) {
    if (is_named_as_a_copy(path_text(entry.path().filename()))) files.push_back(entry.path());
  }
  return files;
}

bool is_report_picture(const std::filesystem::path& path) {
  return path.parent_path().filename() == kReportPictures;
}

}  // namespace tessera
