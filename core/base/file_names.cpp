#include "core/base/file_names.hpp"

#include <charconv>
#include <cstdint>

#include "core/base/utf8.hpp"

namespace tessera {
namespace {

/// Removes one character from `text`. A byte that starts no UTF-8 sequence is taken as Latin-1.
char32_t take_name_character(std::string_view& text) {
  const auto lead = static_cast<std::uint8_t>(text[0]);
  const auto [code, bytes] = first_character(text);
  text.remove_prefix(bytes > 0 ? bytes : 1);
  return bytes > 0 ? code : lead;
}

char32_t plain_small_letter(char32_t code) {
  // The base letters of U+00C0 to U+017F. A dot stands for a character that has none.
  constexpr std::string_view kBaseLetters =
      "aaaaaa.ceeeeiiii.nooooo.ouuuuy..aaaaaa.ceeeeiiii.nooooo.ouuuuy.y"
      "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiii..jjkk.lllllll"
      "lllnnnnnn...oooooo..rrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzz.";
  static_assert(kBaseLetters.size() == 0x180 - 0xc0);
  if (code >= 0xc0 && code < 0x180 && kBaseLetters[code - 0xc0] != '.') return kBaseLetters[code - 0xc0];
  return small_letter(code);
}

}  // namespace

char32_t small_letter(char32_t code) {
  const bool capital = (code >= U'A' && code <= U'Z') || (code >= 0xc0 && code <= 0xde) ||
                       (code >= U'Α' && code <= U'Ω') || (code >= U'А' && code <= U'Я');
  return capital ? code + 32 : code;
}

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    std::uint8_t byte = 0;
    const char* digits = text.data() + i + 1;
    const bool escaped = text[i] == '%' && i + 2 < text.size() &&
                         std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    decoded += escaped ? static_cast<char>(byte) : text[i];
    if (escaped) i += 2;
  }
  return decoded;
}

std::u32string loose_file_name(std::string_view name) {
  std::u32string loose;
  while (!name.empty()) {
    const char32_t code = take_name_character(name);
    // macOS stores an accent as a character of its own, after the letter.
    const bool is_accent = code >= 0x300 && code <= 0x36f;
    if (!is_accent) loose += plain_small_letter(code);
  }
  return loose;
}

}  // namespace tessera
