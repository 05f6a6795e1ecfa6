#include "core/base/numbered_files.hpp"

#include <fmt/core.h>

#include <limits>
#include <optional>

#include "core/base/numbers.hpp"
#include "core/base/system/path_text.hpp"

namespace tessera {
namespace {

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

std::map<int, std::filesystem::path> find_numbered_files(const std::filesystem::path& pattern,
                                                         FolderIndex& index) {
  const std::string name = path_text(pattern.filename());
  // Real names hold # and % too, so either may be plain text beside the other.
  for (const std::optional<NumberedName>& parts : {split_at_hashes(name), split_at_percent(name)}) {
    if (!parts) continue;
    std::map<int, std::filesystem::path> files = files_named(*parts, pattern.parent_path(), index);
    if (!files.empty()) return files;
  }
  return {};
}

}  // namespace tessera
