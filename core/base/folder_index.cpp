#include "core/base/folder_index.hpp"

#include <algorithm>

#include "core/base/file_names.hpp"
#include "core/base/system/path_text.hpp"

namespace tessera {

std::span<const std::string> FolderIndex::names_starting(const std::filesystem::path& folder,
                                                         std::string_view prefix) {
  const std::vector<std::string>& names = listing_of(folder).names;
  const auto first = std::lower_bound(names.begin(), names.end(), prefix);
  return {first, std::partition_point(first, names.end(),
                                      [&](const std::string& name) { return name.starts_with(prefix); })};
}

std::optional<std::string> FolderIndex::loose_match(const std::filesystem::path& folder,
                                                    std::string_view name) {
  const auto& by_loose_name = listing_of(folder).by_loose_name;
  const auto found = by_loose_name.find(loose_file_name(name));
  return found == by_loose_name.end() ? std::nullopt : std::optional(found->second);
}

const FolderIndex::Listing& FolderIndex::listing_of(const std::filesystem::path& folder) {
  const std::scoped_lock lock(mutex_);
  const auto [place, is_new] = listings_.try_emplace(folder);
  Listing& listing = place->second;
  if (!is_new) return listing;
  std::error_code failure;
  std::filesystem::directory_iterator entry(folder.empty() ? "." : folder, failure);
  for (; !failure && entry != end(entry); entry.increment(failure))
    listing.names.push_back(path_text(entry->path().filename()));
  std::ranges::sort(listing.names);
  for (const std::string& name : listing.names) listing.by_loose_name.emplace(loose_file_name(name), name);
  return listing;
}

}  // namespace tessera
