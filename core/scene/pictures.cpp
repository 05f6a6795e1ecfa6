#include "core/scene/pictures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"
#include "core/image/stored_picture.hpp"

namespace tessera {
namespace {

SharedPicture picture_from(const Bytes& bytes, const std::filesystem::path& path) {
  StoredPicture stored = decode_stored(bytes.view, path.string(), limits::kTextureSide);
  const auto profile = profile_of(stored.tags);
  return std::make_shared<const Picture>(std::move(stored).upright(), profile);
}

struct NumberedName {
  std::string prefix;
  std::size_t digits = 0;
  std::string suffix;
};

std::optional<NumberedName> split_at_hashes(const std::string& name) {
  const std::size_t last = name.rfind('#');
  if (last == std::string::npos) return {};
  const std::size_t first = name.find_last_not_of('#', last) + 1;
  return NumberedName{name.substr(0, first), last + 1 - first, name.substr(last + 1)};
}

/// At the last "%d" or "%04d".
std::optional<NumberedName> split_at_percent(const std::string& name) {
  std::optional<NumberedName> parts;
  for (std::size_t at = name.find('%'); at != std::string::npos; at = name.find('%', at + 1)) {
    const std::size_t letter = name.find_first_not_of("0123456789", at + 1);
    if (letter == std::string::npos || name[letter] != 'd') continue;
    const std::string width = name.substr(at + 1, letter - at - 1);
    const std::size_t digits = width.empty()     ? 1
                               : width[0] == '0' ? parse_number<unsigned char>(width).value_or(0)
                                                 : 0;
    if (digits > 0) parts = NumberedName{name.substr(0, at), digits, name.substr(letter + 1)};
  }
  return parts;
}

std::map<int, std::filesystem::path> files_named(const NumberedName& name,
                                                 const std::filesystem::path& folder, FolderIndex& index) {
  std::map<int, std::filesystem::path> files;
  const std::size_t fixed = name.prefix.size() + name.suffix.size();
  for (const std::string& found : index.names_starting(folder, name.prefix)) {
    if (found.size() < fixed + name.digits) continue;
    const int number = parse_number<int>(found.substr(name.prefix.size(), found.size() - fixed)).value_or(-1);
    if (number >= 0 && number < std::numeric_limits<int>::max() &&
        found == fmt::format("{}{:0{}}{}", name.prefix, number, name.digits, name.suffix))
      files[number] = folder / found;
  }
  return files;
}

}  // namespace

SharedPicture load_picture(const std::filesystem::path& path) { return picture_from(read_file(path), path); }

bool has_video_extension(const std::filesystem::path& path) {
  constexpr std::array<std::string_view, 12> kExtensions{".mp4", ".m4v",  ".mov", ".mkv", ".webm", ".avi",
                                                         ".mpg", ".mpeg", ".mxf", ".ogv", ".wmv",  ".y4m"};
  return std::ranges::find(kExtensions, lower_case_extension(path)) != kExtensions.end();
}

int checker_side(int cells) {
  constexpr int kPreferredSide = 1024;
  int side = cells;
  while (2 * side <= kPreferredSide) side *= 2;
  return side;
}

SharedPicture make_checker(int cells, const std::array<Color, 2>& colors) {
  const int side = checker_side(cells);
  const int cell = side / cells;
  std::array<std::array<std::uint8_t, 4>, 2> texels{};
  for (int which = 0; which < 2; ++which) {
    for (int channel = 0; channel < 4; ++channel) {
      const double value = colors[which][channel];
      texels[which][channel] =
          static_cast<std::uint8_t>(std::lround(255 * (channel < 3 ? linear_to_srgb(value) : value)));
    }
  }
  // One cell longer than a row, so that it serves for the even rows and, shifted, for the odd ones.
  std::vector<std::uint8_t> stripe;
  for (int x = 0; x < side + cell; ++x)
    stripe.insert(stripe.end(), texels[x / cell % 2].begin(), texels[x / cell % 2].end());

  Image image{
      .width = side, .height = side, .opaque = texels[0][3] == 255 && (cells == 1 || texels[1][3] == 255)};
  image.rgba.reserve(std::size_t{4} * side * side);
  for (int y = 0; y < side; ++y) {
    const auto row = stripe.begin() + 4 * cell * (y / cell % 2);
    image.rgba.insert(image.rgba.end(), row, row + 4 * side);
  }
  return std::make_shared<const Picture>(std::move(image), cell);
}

std::map<int, std::filesystem::path> find_numbered_files(const std::filesystem::path& pattern,
                                                         FolderIndex& index) {
  const std::string name = pattern.filename().string();
  // Real names hold # and % too, so either may be plain text beside the other.
  for (const std::optional<NumberedName>& parts : {split_at_hashes(name), split_at_percent(name)}) {
    if (!parts) continue;
    std::map<int, std::filesystem::path> files = files_named(*parts, pattern.parent_path(), index);
    if (!files.empty()) return files;
  }
  return {};
}

SharedPicture ImageSequence::at(int frame) const {
  constexpr std::size_t kKept = 3;
  const std::int64_t wanted = std::int64_t{files_.begin()->first} + std::max(frame, 0);
  const auto file =
      std::prev(files_.upper_bound(static_cast<int>(std::min<std::int64_t>(wanted, files_.rbegin()->first))));
  const auto kept = [&]() -> SharedPicture {
    for (const auto& [number, picture] : recent_) {
      if (number == file->first) return picture;
    }
    return nullptr;
  };

  std::unique_lock lock(mutex_);
  if (SharedPicture picture = kept()) return picture;
  // Other frames decode their own pictures meanwhile.
  lock.unlock();
  SharedPicture loaded = picture_from(sources_->read_late(file->second), file->second);
  lock.lock();
  if (SharedPicture picture = kept()) return picture;
  recent_.emplace_back(file->first, loaded);
  if (recent_.size() > kKept) recent_.pop_front();
  return loaded;
}

}  // namespace tessera
