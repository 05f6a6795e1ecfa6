#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace tessera {

/// UTF-16 or UTF-32.
struct WideEncoding {
  std::size_t unit_bytes;
  bool big_endian;
};

/// The unit that starts at byte `at`, or 0 past the end.
char32_t wide_unit_at(std::string_view bytes, std::size_t at, WideEncoding encoding);

/// The code point that two UTF-16 units stand for, or 0 if they are no surrogate pair.
char32_t join_surrogates(char32_t first, char32_t second);

/// What is no character becomes U+FFFD.
std::string wide_as_utf8(std::string_view bytes, WideEncoding encoding);

}  // namespace tessera
