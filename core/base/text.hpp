#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace tessera {

/// Changes only ASCII letters, whatever the locale.
std::string lower_case(std::string_view text);

/// `from` is not empty.
std::string replace_all(std::string text, std::string_view from, std::string_view to);

/// Safe for a terminal: a tab becomes a space, and other control characters and stray bytes become "?".
std::string printable_text(std::string_view text);

/// For a message: printable, in quotes, and cut short if it is long.
std::string in_quotes(std::string_view text);

/// As in "1 frame" and "2 frames".
std::string counted(std::int64_t count, std::string_view noun);

/// As in "a, b, c and 12 more".
std::string listed_briefly(std::span<const std::string> names);

/// The text as one word of a POSIX shell, in quotes only if it needs them.
inline std::string shell_word(std::string_view text) {
  constexpr std::string_view kPlain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";
  if (!text.empty() && text.find_first_not_of(kPlain) == std::string_view::npos) return std::string(text);
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? "'\\''" : std::string(1, letter);
  return word + "'";
}

/// The same for Windows. Double quotes suit both of its shells, unless one would expand the text: then the
/// word is PowerShell's.
inline std::string windows_shell_word(std::string_view text) {
  if (shell_word(text) == text && text.find_first_of(",@%") == std::string_view::npos)
    return std::string(text);
  if (text.find_first_of("\"%!$`\\") == std::string_view::npos) return '"' + std::string(text) + '"';
  return "'" + replace_all(std::string(text), "'", "''") + "'";
}

inline std::string shell_line(std::span<const std::string> words,
                              std::string (*quote)(std::string_view) = shell_word) {
  std::string line;
  for (const std::string& word : words) line.append(line.empty() ? "" : " ").append(quote(word));
  return line;
}

}  // namespace tessera
