#include "core/scene/json/unicode.hpp"

#include <algorithm>

#include "core/base/utf8.hpp"

namespace tessera {
namespace {

struct WideEncoding {
  std::size_t unit_bytes;
  bool big_endian;
};

char32_t unit_at(std::string_view bytes, std::size_t at, WideEncoding encoding) {
  if (at + encoding.unit_bytes > bytes.size()) return 0;
  char32_t unit = 0;
  for (std::size_t i = 0; i < encoding.unit_bytes; ++i) {
    const std::size_t byte = encoding.big_endian ? i : encoding.unit_bytes - 1 - i;
    unit = unit << 8 | static_cast<unsigned char>(bytes[at + byte]);
  }
  return unit;
}

std::string from_wide(std::string_view bytes, WideEncoding encoding) {
  constexpr char32_t kReplacement = 0xfffd;
  std::string text;
  for (std::size_t at = 0; at + encoding.unit_bytes <= bytes.size(); at += encoding.unit_bytes) {
    char32_t code = unit_at(bytes, at, encoding);
    if (const char32_t joined = join_surrogates(code, unit_at(bytes, at + encoding.unit_bytes, encoding))) {
      code = joined;
      at += encoding.unit_bytes;
    }
    append_code_point(text, is_surrogate(code) || code > 0x10ffff ? kReplacement : code);
  }
  return text;
}

}  // namespace

std::string scene_text_as_utf8(std::string_view bytes) {
  if (bytes.starts_with("\xef\xbb\xbf")) return std::string(bytes.substr(3));
  // JSON starts with an ASCII character, whose zero bytes give the encoding away even without a mark.
  for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
    const char32_t first = unit_at(bytes, 0, encoding);
    if (first == 0xfeff) return from_wide(bytes.substr(encoding.unit_bytes), encoding);
    if (first > 0 && first < 0x80) return from_wide(bytes, encoding);
  }
  return std::string(bytes);
}

char32_t join_surrogates(char32_t first, char32_t second) {
  if (first >> 10 != 0xd800 >> 10 || second >> 10 != 0xdc00 >> 10) return 0;
  return 0x10000 + ((first & 0x3ff) << 10 | (second & 0x3ff));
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

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kLongest = 200;
  return '"' + printable_text(text.substr(0, kLongest)) + (text.size() > kLongest ? "...\"" : "\"");
}

}  // namespace tessera
