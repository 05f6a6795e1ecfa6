#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/batch/output_check.hpp"
#include "core/compare/outcome.hpp"
#include "core/compare/report.hpp"

namespace tessera {

struct CompareSettings {
  Leeway leeway;
  /// Where the difference goes: a picture for two files, and a folder for two folders.
  std::optional<std::filesystem::path> difference;
  std::optional<Report> report;
  /// The caller writes these. They are here to be held against the inputs.
  std::optional<std::filesystem::path> junit, markdown;
};

/// Puts the results for a set of pictures with these names through the check.
void check_results(const CompareSettings& settings, const std::set<std::string>& names, OutputCheck& check);

/// Compares two pictures of a set, so `settings.difference` is a folder. One that does not exist is null.
Outcome judge_pictures(std::string name, const Image* expected, const Image* actual,
                       const CompareSettings& settings);

/// A file that cannot be read gives `Verdict::kError`.
Outcome compare_files(const std::filesystem::path& expected, const std::filesystem::path& actual,
                      const CompareSettings& settings);

/// Pairs the pictures by their paths within the folders, and sorts the outcomes by those. Two folders with no
/// picture are an `Error`, and so is a result that would replace a picture.
std::vector<Outcome> compare_folders(const std::filesystem::path& expected,
                                     const std::filesystem::path& actual, const CompareSettings& settings);

/// The pictures in the folder and below it, by their paths within it.
std::set<std::string> pictures_in(const std::filesystem::path& folder);

/// The other files, which are not compared.
std::set<std::string> files_passed_over_in(const std::filesystem::path& folder);

/// `exception` as the outcome of the picture or scene called `name`.
Outcome failed_outcome(std::string name, const std::exception& exception);

}  // namespace tessera
