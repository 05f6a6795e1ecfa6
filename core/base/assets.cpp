#include "core/base/assets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <span>
#include <string>
#include <utility>

#include "core/base/file_names.hpp"
#include "core/base/folders.hpp"
#include "core/base/system/file_system.hpp"
#include "core/base/system/path_text.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

using AssetPath = std::filesystem::path;
using AssetRoot = std::optional<AssetPath>;

/// Of a path from another computer, at most this many of the last parts are tried beside the model.
constexpr std::size_t kPartsGuessed = 4;
constexpr std::size_t kLongestPath = 4096;

bool root_allows(const AssetRoot& root, const AssetPath& path) {
  if (!root) return true;
  const AssetPath real = resolved_path(path);
  return std::mismatch(root->begin(), root->end(), real.begin(), real.end()).first == root->end();
}

bool is_allowed_file(const AssetRoot& root, const AssetPath& path) {
  std::error_code ignored;
  return path_text(path).find('\0') == std::string::npos && std::filesystem::is_regular_file(path, ignored) &&
         root_allows(root, path);
}

/// The "https" of "https://…", or nothing. One letter is a Windows drive.
std::string_view scheme_of(std::string_view name) {
  const std::size_t end =
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-");
  return end != std::string_view::npos && end > 1 && name.substr(end).starts_with("://") ? name.substr(0, end)
                                                                                         : "";
}

std::optional<AssetPath> loose_file(const AssetRoot& root, FolderIndex& index, AssetPath path,
                                    std::span<const AssetPath> parts) {
  for (const AssetPath& part : parts) {
    std::error_code ignored;
    const std::optional<std::string> name = std::filesystem::exists(path / part, ignored)
                                                ? path_text(part)
                                                : index.loose_match(path, path_text(part));
    if (!name) return {};
    path /= *name;
  }
  return is_allowed_file(root, path) ? std::optional(path) : std::nullopt;
}

/// Tries the whole path loosely, then ever less of its end in `folder`, then a folder of textures.
std::optional<AssetPath> guess_file(const AssetRoot& root, FolderIndex& index, const AssetPath& folder,
                                    const AssetPath& written) {
  const std::vector<AssetPath> parts(written.begin(), written.end());
  if (parts.empty()) return {};
  if (auto found = loose_file(root, index, folder, parts)) return found;
  for (std::size_t count = std::min(parts.size() - 1, kPartsGuessed); count > 0; --count) {
    if (auto found = loose_file(root, index, folder, std::span(parts).last(count))) return found;
  }
  const std::vector<AssetPath> among_textures{"textures", parts.back()};
  return loose_file(root, index, folder, among_textures);
}

struct Found {
  std::optional<AssetPath> file;
  bool is_exact = false;

  bool operator==(const Found&) const = default;
};

std::string with_forward_slashes(std::string written) {
  std::replace(written.begin(), written.end(), '\\', '/');
  return written;
}

Found search_file(const AssetRoot& root, FolderIndex& index, const AssetPath& folder,
                  const std::string& written) {
  if (is_allowed_file(root, folder / written)) return {folder / written, true};
  const std::string slashed = with_forward_slashes(written);
  if (is_allowed_file(root, folder / slashed)) return {folder / slashed, true};
  std::optional<AssetPath> guess = guess_file(root, index, folder, slashed);
  const std::string decoded = percent_decoded(slashed);
  if (!guess && decoded != slashed) guess = guess_file(root, index, folder, decoded);
  return {guess};
}

}  // namespace

Assets::Assets(Warnings& warnings, std::optional<std::filesystem::path> root,
               std::shared_ptr<Sources> sources, SimdLevel simd)
    : warnings_(warnings), sources_(std::move(sources)), simd_(simd) {
  if (!root) return;
  std::error_code failure;
  root_ = resolved_path(*root);
  if (!std::filesystem::is_directory(*root_, failure)) {
    throw Error(path_text(*root), "the asset root is not a folder");
  }
  if (!root_->has_filename()) root_ = root_->parent_path();
}

std::optional<std::filesystem::path> Assets::find(const std::filesystem::path& referrer,
                                                  std::string_view name) {
  std::string written(name);
  if (const std::string_view scheme = scheme_of(name); loose_file_name(scheme) == U"file") {
    written = percent_decoded(name.substr(scheme.size() + 3));
  } else if (!scheme.empty()) {
    throw Error(
        path_text(referrer),
        fmt::format("\"{}\" is a network address, which is never opened; save the file and name it by "
                    "its path",
                    name));
  }
  if (written.empty() || written.find('\0') != std::string::npos) return {};
  const AssetPath folder = referrer.parent_path();
  const Found found = search_file(root_, folders_, folder, written);
  if (found.is_exact) return found.file;

  sources_->add_search(
      [=, root = root_](FolderIndex& now) { return search_file(root, now, folder, written) != found; });
  if (found.file) {
    warnings_.add(path_text(referrer),
                  fmt::format("there is no \"{}\"; using \"{}\"", name, path_text(*found.file)));
  } else if (!root_allows(root_, folder / with_forward_slashes(written))) {
    // The message is the same whether or not the file exists, so that it tells nothing about the outside.
    throw Error(path_text(referrer),
                fmt::format("\"{}\" is outside the asset root {}", name, path_text(*root_)));
  }
  return found.file;
}

std::optional<std::filesystem::path> Assets::locate(const std::filesystem::path& referrer,
                                                    std::string_view name) {
  if (name.empty() || name.size() > kLongestPath || name.find('\0') != std::string_view::npos) return {};
  // A network address gives no file. Of "file:///a.png", the rest is a path.
  const std::string_view scheme = scheme_of(name);
  const std::string written(name.substr(scheme.empty() ? 0 : scheme.size() + 3));
  return search_file(root_, folders_, referrer.parent_path(), written).file;
}

void Assets::mention(const std::filesystem::path& referrer, std::string_view name) {
  if (const auto file = locate(referrer, name)) sources_->add_mention(*file);
}

bool Assets::allows(const std::filesystem::path& path) const { return root_allows(root_, path); }

void Assets::claim(const std::filesystem::path& path) {
  if (!root_allows(root_, path)) {
    throw Error(path_text(path), fmt::format("the file is outside the asset root {}", path_text(*root_)));
  }
  // Reading a device or a pipe might never end.
  std::error_code ignored;
  if (std::filesystem::is_other(path, ignored)) throw Error(path_text(path), "this is not a regular file");
  sources_->add_file(path);
}

Bytes Assets::read(const std::filesystem::path& path) {
  claim(path);
  return read_file(path);
}

std::vector<std::filesystem::path> Assets::used() const {
  std::set<AssetPath> files;
  for (const AssetPath& file : sources_->files()) files.insert(real_path(file));
  return {files.begin(), files.end()};
}

}  // namespace tessera
