#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "core/compare/outcome.hpp"

namespace tessera {

/// A folder with a page, index.html, that opens from disk and asks nothing of the network.
class Report {
 public:
  explicit Report(std::filesystem::path folder) : folder_(std::move(folder)) {}

  /// Copies in the pictures that are not null, and notes them in `outcome`. Any thread may call it.
  void add_pictures(Outcome& outcome, const Image* expected, const Image* actual,
                    const Image* difference) const;

  /// Also removes the pictures that only an earlier report used.
  void write_page(std::span<const Outcome> outcomes) const;

  /// Throws an `Error` if the folder has an index.html that is no report.
  void refuse_foreign_page() const;

  /// The page and the pictures of an earlier report, which this one overwrites or removes.
  std::vector<std::filesystem::path> files_replaced() const;

  std::filesystem::path page() const { return folder_ / "index.html"; }

 private:
  std::filesystem::path folder_;
};

/// Whether the file is one of a report's copies, which no set of pictures includes.
bool is_report_picture(const std::filesystem::path& path);

}  // namespace tessera
