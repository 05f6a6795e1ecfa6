#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace tessera {

inline bool is_surrogate(char32_t unit) { return unit >= 0xd800 && unit <= 0xdfff; }

struct Utf8Character {
  char32_t code = 0;
  /// Zero if the bytes are not UTF-8.
  std::size_t bytes = 0;
};

/// The character that `text`, which is not empty, starts with.
inline Utf8Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1};
  const std::size_t size = lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
  if (size == 0 || text.size() < size) return {};
  char32_t code = lead & (0x7f >> size);
  for (const char byte : text.substr(1, size - 1)) {
    if ((byte & 0xc0) != 0x80) return {};
    code = code << 6 | (byte & 0x3f);
  }
  constexpr char32_t kLeast[] = {0, 0, 0x80, 0x800, 0x10000};
  if (code < kLeast[size] || code > 0x10ffff || is_surrogate(code)) return {};
  return {code, size};
}

/// Removes one character from `text`. A byte that starts no UTF-8 sequence is taken as Latin-1, which old
/// model files name their textures in.
inline char32_t take_name_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const auto [code, bytes] = first_character(text);
  text.remove_prefix(bytes > 0 ? bytes : 1);
  return bytes > 0 ? code : lead;
}

inline void append_code_point(std::string& text, char32_t code) {
  constexpr char32_t kLeadBits[] = {0, 0xc0, 0xe0, 0xf0};
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(kLeadBits[more] | code >> (6 * more));
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3f));
}

}  // namespace tessera
