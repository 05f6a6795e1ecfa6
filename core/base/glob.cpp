#include "core/base/glob.hpp"

#include <algorithm>
#include <filesystem>
#include <locale>
#include <optional>

#include "core/base/file_names.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/base/utf8.hpp"

namespace tessera {
namespace {

bool is_of_class(std::string_view name, char letter) {
  using Kinds = std::ctype_base;
  static constexpr std::pair<std::string_view, Kinds::mask> kClasses[] = {
      {"alnum", Kinds::alnum}, {"alpha", Kinds::alpha}, {"blank", Kinds::blank}, {"cntrl", Kinds::cntrl},
      {"digit", Kinds::digit}, {"graph", Kinds::graph}, {"lower", Kinds::lower}, {"print", Kinds::print},
      {"punct", Kinds::punct}, {"space", Kinds::space}, {"upper", Kinds::upper}, {"xdigit", Kinds::xdigit}};
  return std::ranges::any_of(kClasses, [&](const auto& known) {
    return known.first == name &&
           std::use_facet<std::ctype<char>>(std::locale::classic()).is(known.second, letter);
  });
}

/// Removes a byte, and the backslash before it.
unsigned char take_literal(std::string_view& glob) {
  if (glob.size() > 1 && glob[0] == '\\') glob.remove_prefix(1);
  const char letter = glob[0];
  glob.remove_prefix(1);
  return letter;
}

/// Removes the set that `glob` starts with, and tells whether it holds the letter. Nothing if it is not
/// closed.
std::optional<bool> take_set(std::string_view& glob, unsigned char letter) {
  std::string_view rest = glob.substr(1);
  const bool is_inverted = rest.starts_with('!') || rest.starts_with('^');
  if (is_inverted) rest.remove_prefix(1);
  bool holds = false;
  for (bool is_first = true; !rest.empty() && (is_first || rest[0] != ']'); is_first = false) {
    if (const std::size_t end = rest.find(":]", 2); rest.starts_with("[:") && end != std::string_view::npos) {
      holds |= is_of_class(rest.substr(2, end - 2), static_cast<char>(letter));
      rest.remove_prefix(end + 2);
      continue;
    }
    const unsigned char low = take_literal(rest);
    const bool is_range = rest.size() > 1 && rest[0] == '-' && rest[1] != ']';
    if (is_range) rest.remove_prefix(1);
    const unsigned char high = is_range ? take_literal(rest) : low;
    holds |= letter >= low && letter <= high;
  }
  if (rest.empty()) return {};
  glob = rest.substr(1);
  return holds != is_inverted;
}

/// Removes what stands for one byte, and tells whether the letter fits.
bool take_matching(std::string_view& glob, unsigned char letter) {
  if (glob[0] == '[') {
    if (const std::optional<bool> holds = take_set(glob, letter)) return *holds;
  }
  const bool is_any = glob[0] == '?';
  const bool is_unfinished = glob == "\\";
  return (take_literal(glob) == letter || is_any) && !is_unfinished;
}

/// One byte for each character, so that `?` takes a whole one, and without the case of Latin-1, Greek and
/// Cyrillic letters. `seen` numbers those beyond ASCII.
std::string folded_name(std::string_view name, std::u32string& seen) {
  std::string folded;
  while (!name.empty()) {
    const char32_t code = small_letter(take_name_character(name));
    if (code >= 0x80 && seen.find(code) == std::u32string::npos) seen += code;
    folded += static_cast<char>(code < 0x80 ? code : 0x80 + std::min<std::size_t>(seen.find(code), 0x7f));
  }
  return folded;
}

}  // namespace

bool matches_glob(std::string_view glob, std::string_view text, bool or_folder) {
  // On a mismatch only the latest star takes one byte more, so the time is at most quadratic.
  std::optional<std::string_view> after_star;
  std::string_view left_by_star;
  while (!glob.empty() || !(text.empty() || (or_folder && text[0] == '/'))) {
    if (glob.starts_with('*')) {
      glob.remove_prefix(1);
      after_star = glob;
      left_by_star = text;
    } else if (!glob.empty() && !text.empty() && take_matching(glob, text[0])) {
      text.remove_prefix(1);
    } else if (after_star && !left_by_star.empty()) {
      left_by_star.remove_prefix(1);
      glob = *after_star;
      text = left_by_star;
    } else {
      return false;
    }
  }
  return true;
}

std::vector<std::string> expand_wildcards(const std::string& path) {
  const std::size_t wildcard = path.find_first_of("*?");
  if (wildcard == std::string::npos) return {path};
  const std::size_t start = path.rfind('/', wildcard) + 1;
  const std::size_t end = std::min(path.find('/', wildcard), path.size());
  const std::string folder = path.substr(0, start);
  std::u32string seen;
  const std::string glob = replace_all(folded_name(path.substr(start, end - start), seen), "[", "\\[");

  std::vector<std::string> found;
  std::error_code trouble, missing;
  for (std::filesystem::directory_iterator entry(folder + ".", trouble), last; !trouble && entry != last;
       entry.increment(trouble)) {
    const std::string name = path_text(entry->path().filename());
    if ((name.starts_with('.') && !glob.starts_with('.')) || !matches_glob(glob, folded_name(name, seen)))
      continue;
    const std::string longer = folder + name + path.substr(end);
    // A name that has a wildcard itself would be expanded without end.
    const bool is_plain = name.find_first_of("*?") == std::string::npos;
    for (const std::string& match : is_plain ? expand_wildcards(longer) : std::vector{longer}) {
      if (std::filesystem::exists(match, missing)) found.push_back(match);
    }
  }
  std::ranges::sort(found);
  return found.empty() ? std::vector{path} : found;
}

}  // namespace tessera
