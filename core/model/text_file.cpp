#include "core/model/text_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/base/system/path_text.hpp"
#include "core/base/wide_text.hpp"
#include "tessera/error.hpp"

namespace tessera {

Bytes as_plain_text(Bytes bytes) {
  if (bytes.view.starts_with("\xff\xfe") || bytes.view.starts_with("\xfe\xff")) {
    bytes = Bytes::of(wide_as_utf8(bytes.view, {.unit_bytes = 2, .big_endian = bytes.view[0] == '\xfe'}));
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
  return fmt::format("{}:{}", path_text(path), 1 + std::count(text().data(), character, '\n'));
}

void TextFile::fail(const char* character, const std::string& cause) const {
  throw Error(place(character), cause);
}

bool is_keyword(std::string_view word, std::string_view keyword) {
  return std::equal(word.begin(), word.end(), keyword.begin(), keyword.end(), [](char letter, char wanted) {
    return (letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter) == wanted;
  });
}

}  // namespace tessera
