#include "core/base/wide_text.hpp"

#include "core/base/numbers.hpp"
#include "core/base/utf8.hpp"

namespace tessera {

char32_t join_surrogates(char32_t first, char32_t second) {
  if (first >> 10 != 0xd800 >> 10 || second >> 10 != 0xdc00 >> 10) return 0;
  return 0x10000 + ((first & 0x3ff) << 10 | (second & 0x3ff));
}

char32_t wide_unit_at(std::string_view bytes, std::size_t at, WideEncoding encoding) {
  return unsigned_at(bytes, at, encoding.unit_bytes,
                     encoding.big_endian ? std::endian::big : std::endian::little);
}

std::string wide_as_utf8(std::string_view bytes, WideEncoding encoding) {
  constexpr char32_t kReplacement = 0xfffd;
  std::string text;
  for (std::size_t at = 0; at + encoding.unit_bytes <= bytes.size(); at += encoding.unit_bytes) {
    char32_t code = wide_unit_at(bytes, at, encoding);
    if (const char32_t joined =
            join_surrogates(code, wide_unit_at(bytes, at + encoding.unit_bytes, encoding))) {
      code = joined;
      at += encoding.unit_bytes;
    }
    append_code_point(text, is_surrogate(code) || code > 0x10ffff ? kReplacement : code);
  }
  return text;
}

}  // namespace tessera
