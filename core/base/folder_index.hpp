#pragma once

#include <filesystem>
#include <map>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tessera {

/// Lists each folder once, however many names are looked for in it. A folder that cannot be listed is empty.
/// Any thread may use it.
class FolderIndex {
 public:
  /// Sorted.
  std::span<const std::string> names_starting(const std::filesystem::path& folder, std::string_view prefix);

  /// Of the names that `loose_file_name` makes equal to `name`, the first by the alphabet.
  std::optional<std::string> loose_match(const std::filesystem::path& folder, std::string_view name);

 private:
  struct Listing {
    std::vector<std::string> names;
    std::map<std::u32string, std::string> by_loose_name;
  };
  const Listing& listing_of(const std::filesystem::path& folder);

  std::mutex mutex_;
  std::map<std::filesystem::path, Listing> listings_;
};

}  // namespace tessera
