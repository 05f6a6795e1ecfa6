#include "core/base/file_names.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cstdint>

#include "core/base/utf8.hpp"

namespace tessera {
namespace {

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

std::string percent_encoded(std::string_view text, std::string_view plain) {
  std::string encoded;
  for (const char byte : text) {
    const bool is_plain = (byte >= '0' && byte <= '9') || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z') ||
                          plain.find(byte) != std::string_view::npos;
    encoded += is_plain ? std::string(1, byte) : fmt::format("%{:02X}", static_cast<std::uint8_t>(byte));
  }
  return encoded;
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
