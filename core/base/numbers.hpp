#pragma once

#include <bit>
#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#ifndef __cpp_lib_to_chars
#include <fast_float/fast_float.h>
#endif

namespace tessera {

/// `std::from_chars`, which libc++ has only for whole numbers. libstdc++'s own is fast_float too.
template <class Number>
std::from_chars_result number_from_chars(const char* first, const char* last, Number& number) {
#ifndef __cpp_lib_to_chars
  if constexpr (std::is_floating_point_v<Number>) {
    Number read{};
    const auto [end, trouble] = fast_float::from_chars(first, last, read);
    if (trouble == std::errc()) number = read;
    return {end, trouble};
  } else
#endif
    return std::from_chars(first, last, number);
}

/// The decimal number that is the whole of `text`, in any locale.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number number{};
  const auto result = number_from_chars(text.data(), text.data() + text.size(), number);
  if (result.ec != std::errc{} || result.ptr != text.data() + text.size()) return std::nullopt;
  return number;
}

/// The number in the `size` bytes from `at`, which are at most four. Zero if they run past the end.
inline std::uint32_t unsigned_at(std::string_view bytes, std::size_t at, std::size_t size = 4,
                                 std::endian order = std::endian::big) {
  if (at > bytes.size() || size > bytes.size() - at) return 0;
  std::uint32_t value = 0;
  for (std::size_t i = 0; i < size; ++i)
    value =
        value << 8 | static_cast<std::uint8_t>(bytes[at + (order == std::endian::big ? i : size - 1 - i)]);
  return value;
}

/// The low bytes of `value`, the highest first.
inline std::string big_endian(std::uint64_t value, int bytes) {
  std::string text;
  while (bytes-- > 0) text += static_cast<char>(value >> (8 * bytes));
  return text;
}

}  // namespace tessera
