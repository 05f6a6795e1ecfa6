#include "core/model/base64.hpp"

#include <array>
#include <cstdint>

namespace tessera {

std::optional<std::string> decode_base64(std::string_view text) {
  constexpr auto kValues = [] {
    constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::array<int, 256> values{};
    values.fill(-1);
    for (int i = 0; i < 64; ++i) values[static_cast<std::uint8_t>(kDigits[i])] = i;
    values['-'] = 62;
    values['_'] = 63;
    return values;
  }();
  std::string bytes;
  bytes.reserve(text.size() / 4 * 3 + 2);
  std::uint32_t bits = 0;
  int count = 0;
  for (const std::uint8_t letter : text.substr(0, text.find('='))) {
    if (letter <= ' ') continue;
    if (kValues[letter] < 0) return {};
    bits = bits << 6 | kValues[letter];
    count += 6;
    if (count >= 8) bytes += static_cast<char>(bits >> (count -= 8));
  }
  return bytes;
}

}  // namespace tessera
