#include "cad/files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "cad/limits.hpp"

namespace tessera::cad {
namespace {

namespace fs = std::filesystem;

/// How much of each end of a file is looked at. Comments may precede a STEP file, and signatures follow it.
constexpr std::size_t kEndBytes = 1 << 16;

std::string bytes_at(std::ifstream& file, std::size_t offset, std::size_t count) {
  std::string bytes(count, '\0');
  file.seekg(static_cast<std::streamoff>(offset));
  file.read(bytes.data(), static_cast<std::streamsize>(count));
  return bytes;
}

/// An IGES record has 72 columns of data, its section's letter and a number of 7 columns.
bool starts_as_iges(std::string_view head) {
  if (head.size() < 80 || (head[72] != 'S' && head[72] != 'G')) return false;
  return head.substr(73, 7).find_first_not_of(" 01") == std::string_view::npos;
}

bool ends_as_iges(std::string_view tail) {
  const std::size_t letter = tail.find_last_not_of(std::string_view(" 0123456789\r\n\x1a\0", 15));
  return letter != std::string_view::npos && tail[letter] == 'T';
}

}  // namespace

std::string lower_case(std::string text) {
  for (char& c : text) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return text;
}

Files::Files(const std::optional<fs::path>& root, Report& report) : report_(report) {
  if (!root) return;
  std::error_code error;
  root_ = fs::canonical(*root, error);
  if (error) throw Failure(fmt::format("cannot use the asset root {}: {}", root->string(), error.message()));
}

void Files::confine(const fs::path& path) const {
  if (!root_) return;
  std::error_code error;
  const fs::path real = fs::weakly_canonical(path, error);
  if (error) throw Failure(fmt::format("cannot resolve {}: {}", path.string(), error.message()));
  if (std::mismatch(root_->begin(), root_->end(), real.begin(), real.end()).first != root_->end())
    throw Failure(fmt::format("{} is outside the asset root {}", path.string(), root_->string()));
}

std::optional<fs::path> Files::in_any_case(const fs::path& path) const {
  fs::path found;
  std::error_code error;
  for (const fs::path& step : path) {
    if (fs::exists(found / step, error)) {
      found /= step;
      continue;
    }
    confine(found);
    const std::string wanted = lower_case(step.string());
    fs::path match;
    for (const fs::directory_entry& entry : fs::directory_iterator(found, error)) {
      // The first by name, because a folder's own order differs between machines.
      if (lower_case(entry.path().filename().string()) == wanted && (match.empty() || entry.path() < match))
        match = entry.path();
    }
    if (match.empty()) return std::nullopt;
    found = match;
  }
  confine(found);
  if (!fs::is_regular_file(found, error)) return std::nullopt;
  return found;
}

std::optional<fs::path> Files::find(const fs::path& folder, const std::vector<std::string>& names) const {
  for (std::string name : names) {
    std::ranges::replace(name, '\\', '/');
    // Some programs write the folder that the part had on the author's machine.
    for (const fs::path& path : {folder / name, folder / fs::path(name).filename()}) {
      confine(path);
      report_.line("file", path.string());
      if (std::optional<fs::path> found = in_any_case(path)) {
        report_.line("file", found->string());
        return found;
      }
    }
  }
  return std::nullopt;
}

Format Files::admit(const fs::path& path) {
  std::error_code error;
  const std::size_t size = fs::file_size(path, error);
  if (error) throw Failure("cannot read the file: " + error.message());
  if (size == 0) throw Failure("the file is empty");
  bytes_ += size;
  if (bytes_ > kMaxInputBytes)
    throw Failure(fmt::format("the model's files are over the limit of {} MiB", kMaxInputBytes >> 20));
  if (++count_ > kMaxFiles) throw Failure(fmt::format("the model is over the limit of {} files", kMaxFiles));

  std::ifstream file(path, std::ios::binary);
  if (!file) throw Failure("cannot read the file: " + std::generic_category().message(errno));
  const std::size_t count = std::min(size, kEndBytes);
  const std::string head = bytes_at(file, 0, count);
  const std::string tail = bytes_at(file, size - count, count);
  // Open CASCADE would make what it can of half a file.
  if (starts_as_iges(head)) {
    if (!ends_as_iges(tail)) throw Failure("the file is truncated: it has no IGES terminate section");
    return Format::kIges;
  }
  if (head.find("ISO-10303-21") == std::string::npos) return Format::kUnknown;
  if (tail.find("END-ISO-10303-21") == std::string::npos)
    throw Failure("the file is truncated: it does not end with END-ISO-10303-21");
  return Format::kStep;
}

}  // namespace tessera::cad
