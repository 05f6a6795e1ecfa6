#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cli/command.hpp"
#include "core/compare/picture_sets.hpp"

/// What `compare` and `golden` share.
namespace tessera::cli {

struct ComparingFlags {
  /// Its allowance and rectangles are still text, in the next two.
  Leeway leeway;
  std::string max_pixels = "0";
  std::vector<std::string> ignore;

  std::optional<std::filesystem::path> difference;
  std::optional<std::filesystem::path> report;
  std::optional<std::filesystem::path> junit;
  std::optional<std::filesystem::path> markdown;
  bool json = false;
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();

  /// Throws an `Error` if a flag is malformed, or would write over one of `inputs` or among its pictures.
  CompareSettings settings(std::span<const std::filesystem::path> inputs) const;
};

void add_comparing_flags(Command& command, ComparingFlags& flags, const std::string& difference_help);

/// One line for any picture that is not the same. With `json`, stdout is left alone.
void print_outcome(const Outcome& outcome, bool json);

struct Comparisons {
  std::vector<Outcome> outcomes;
  /// The files in the folders that are no pictures.
  std::vector<std::string> passed_over{};
};

/// Calls `compare`, writes the report, the summaries and the JSON that were asked for, and returns the exit
/// status. If `compare` throws, the summaries and the JSON tell of that error.
int run_comparing(const ComparingFlags& flags, std::string_view suite,
                  const std::function<Comparisons()>& compare);

}  // namespace tessera::cli
