#include "core/base/sources.hpp"

#include <algorithm>

namespace tessera {
namespace {

std::filesystem::path absolute_if_possible(const std::filesystem::path& file) {
  std::error_code failure;
  const std::filesystem::path whole = std::filesystem::absolute(file, failure);
  return failure ? file : whole;
}

}  // namespace

void Sources::add_file(const std::filesystem::path& file) {
  const Version version = version_of(file);
  const std::scoped_lock lock(mutex_);
  versions_.emplace(absolute_if_possible(file), version);
}

void Sources::add_mention(const std::filesystem::path& file) {
  const std::scoped_lock lock(mutex_);
  mentions_.push_back(file);
}

void Sources::add_dataset_file(DatasetFile file) {
  const std::scoped_lock lock(mutex_);
  dataset_files_.push_back(std::move(file));
}

std::vector<Sources::DatasetFile> Sources::dataset_files() const {
  const std::scoped_lock lock(mutex_);
  return dataset_files_;
}

void Sources::add_search(std::function<bool(FolderIndex&)> finds_another) {
  const std::scoped_lock lock(mutex_);
  searches_.push_back(std::move(finds_another));
}

void Sources::add_all(const Sources& other) {
  const std::scoped_lock lock(mutex_, other.mutex_);
  versions_.insert(other.versions_.begin(), other.versions_.end());
  mentions_.insert(mentions_.end(), other.mentions_.begin(), other.mentions_.end());
  searches_.insert(searches_.end(), other.searches_.begin(), other.searches_.end());
}

std::vector<std::filesystem::path> Sources::files() const {
  const std::scoped_lock lock(mutex_);
  std::vector<std::filesystem::path> files;
  files.reserve(versions_.size());
  for (const auto& [file, version] : versions_) files.push_back(file);
  return files;
}

std::vector<std::filesystem::path> Sources::named_files() const {
  std::vector<std::filesystem::path> named = files();
  const std::scoped_lock lock(mutex_);
  named.insert(named.end(), mentions_.begin(), mentions_.end());
  return named;
}

std::uintmax_t Sources::total_bytes() const {
  const std::scoped_lock lock(mutex_);
  std::uintmax_t total = 0;
  for (const auto& [file, version] : versions_) total += version.bytes;
  return total;
}

std::optional<std::filesystem::path> Sources::changed_file() const {
  const std::scoped_lock lock(mutex_);
  for (const auto& [file, version] : versions_) {
    if (version_of(file) != version) return file;
  }
  return std::nullopt;
}

bool Sources::changed() const {
  if (has_read_changed_file_ || changed_file()) return true;
  const std::scoped_lock lock(mutex_);
  FolderIndex now;
  return std::ranges::any_of(searches_, [&](const auto& finds_another) { return finds_another(now); });
}

Bytes Sources::read_late(const std::filesystem::path& file) {
  const bool was_as_added = is_as_added(file);
  Bytes bytes = read_file(file);
  if (!was_as_added || !is_as_added(file)) has_read_changed_file_ = true;
  return bytes;
}

bool Sources::is_as_added(const std::filesystem::path& file) const {
  const Version now = version_of(file);
  const std::scoped_lock lock(mutex_);
  const auto added = versions_.find(absolute_if_possible(file));
  return added != versions_.end() && added->second == now;
}

}  // namespace tessera
