#include "core/base/text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/utf8.hpp"

namespace tessera {

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return lower;
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string printable_text(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const std::size_t size = first_character(text).bytes;
    if (size == 0 || static_cast<unsigned char>(text[0]) < ' ' || text[0] == '\x7f') {
      shown += text[0] == '\t' ? ' ' : '?';
    } else {
      shown += text.substr(0, size);
    }
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return shown;
}

std::string counted(std::int64_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kLongest = 200;
  return '"' + printable_text(text.substr(0, kLongest)) + (text.size() > kLongest ? "...\"" : "\"");
}

std::string listed_briefly(std::span<const std::string> names) {
  constexpr std::size_t kMostNamed = 8;
  if (names.size() <= kMostNamed) return fmt::format("{}", fmt::join(names, ", "));
  return fmt::format("{} and {} more", fmt::join(names.first(kMostNamed), ", "), names.size() - kMostNamed);
}

}  // namespace tessera
