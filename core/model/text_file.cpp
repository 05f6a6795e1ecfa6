#include "core/model/text_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/base/utf8.hpp"
#include "core/model/binary.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

std::string utf16_as_utf8(std::string_view bytes, std::endian order) {
  std::string text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    char32_t code = load_number<std::uint16_t>(&bytes[i], order);
    if ((code & 0xfc00) == 0xd800 && i + 3 < bytes.size()) {
      code = 0x10000 + ((code & 0x3ff) << 10) + (load_number<std::uint16_t>(&bytes[i += 2], order) & 0x3ff);
    }
    append_code_point(text, code);
  }
  return text;
}

}  // namespace

Bytes as_plain_text(Bytes bytes) {
  if (bytes.view.starts_with("\xff\xfe") || bytes.view.starts_with("\xfe\xff")) {
    bytes = Bytes::of(
        utf16_as_utf8(bytes.view, bytes.view[0] == '\xff' ? std::endian::little : std::endian::big));
  }
  while (bytes.view.starts_with("\xef\xbb\xbf")) bytes.view.remove_prefix(3);
  const std::string_view start = bytes.view.substr(0, 4096);
  if (std::count(start.begin(), start.end(), '\r') > 2 * std::count(start.begin(), start.end(), '\n')) {
    std::string text(bytes.view);
    std::replace(text.begin(), text.end(), '\r', '\n');
    bytes = Bytes::of(std::move(text));
  }
  return bytes;
}

std::string TextFile::place(const char* character) const {
  return fmt::format("{}:{}", path.string(), 1 + std::count(text().data(), character, '\n'));
}

void TextFile::fail(const char* character, const std::string& cause) const {
  throw Error(place(character), cause);
}

std::string quoted_word(std::string_view word) {
  constexpr std::size_t kLongest = 60;
  std::string shown(word.substr(0, kLongest));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char letter) { return letter < ' ' || letter == 0x7f; }, '?');
  return fmt::format("\"{}{}\"", shown, word.size() > kLongest ? "..." : "");
}

bool is_keyword(std::string_view word, std::string_view keyword) {
  return std::equal(word.begin(), word.end(), keyword.begin(), keyword.end(), [](char letter, char wanted) {
    return (letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter) == wanted;
  });
}

}  // namespace tessera
