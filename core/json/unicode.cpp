#include "core/json/unicode.hpp"

#include "core/base/wide_text.hpp"

namespace tessera {

std::string scene_text_as_utf8(std::string_view bytes) {
  if (bytes.starts_with("\xef\xbb\xbf")) return std::string(bytes.substr(3));
  // JSON starts with an ASCII character, whose zero bytes give the encoding away even without a mark.
  for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
    const char32_t first = wide_unit_at(bytes, 0, encoding);
    if (first == 0xfeff) return wide_as_utf8(bytes.substr(encoding.unit_bytes), encoding);
    if (first > 0 && first < 0x80) return wide_as_utf8(bytes, encoding);
  }
  return std::string(bytes);
}

}  // namespace tessera
