#include "core/model/ply/elements.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "core/base/numbers.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "tessera/error.hpp"

namespace tessera::ply {
namespace {

Scalar read_type(Words& words) {
  // Two names for each `Scalar`, in its order.
  constexpr std::array kNames{"char", "int8",  "uchar", "uint8",  "short", "int16",   "ushort", "uint16",
                              "int",  "int32", "uint",  "uint32", "float", "float32", "double", "float64"};
  const Words before = words;
  const std::string_view name = words.word();
  for (std::size_t i = 0; i < kNames.size(); ++i) {
    if (is_keyword(name, kNames[i])) return static_cast<Scalar>(i / 2);
  }
  before.fail_expecting("a type such as float or uchar");
}

Property read_property(Words& words) {
  Property property;
  if (is_keyword(words.peek_word(), "list")) {
    words.word();
    property.length_type = read_type(words);
  }
  property.type = read_type(words);
  property.name = words.word();
  return property;
}

std::optional<std::endian> read_format(const Words& words) {
  if (is_keyword(words.peek_word(), "binary_little_endian")) return std::endian::little;
  if (is_keyword(words.peek_word(), "binary_big_endian")) return std::endian::big;
  if (!is_keyword(words.peek_word(), "ascii"))
    words.fail_expecting("ascii, binary_little_endian or binary_big_endian");
  return {};
}

Element read_element(Words& words) {
  const std::string_view name = words.word();
  const std::optional<std::uint64_t> count = parse_number<std::uint64_t>(words.peek_word());
  if (!count) words.fail_expecting("a count");
  return {.name = name, .count = *count};
}

void check_body_length(const TextFile& file, const Header& header) {
  // As text, each value but the last takes a digit and a blank.
  std::uint64_t left = header.body.size() + (header.byte_order ? 0 : 1);
  for (const Element& element : header.elements) {
    std::uint64_t least = 0;
    for (const Property& property : element.properties) {
      least += header.byte_order ? size_of(property.length_type.value_or(property.type)) : 2;
    }
    if (least > 0 && element.count > left / least) {
      throw Error(path_text(file.path), fmt::format("the file is cut short: its header counts {} of {}",
                                                    element.count, in_quotes(element.name)));
    }
    left -= least * element.count;
  }
}

}  // namespace

Header read_header(const TextFile& file) {
  Header header;
  Words lines(file, file.text());
  if (!is_keyword(lines.peek_word(), "ply")) lines.fail_expecting("\"ply\"");
  bool has_format = false;
  while (true) {
    if (!lines.more()) lines.fail_expecting("\"end_header\"");
    Words words(file, lines.line());
    const std::string_view keyword = words.word();
    if (is_keyword(keyword, "end_header")) break;
    if (is_keyword(keyword, "format")) {
      header.byte_order = read_format(words);
      has_format = true;
    } else if (is_keyword(keyword, "element")) {
      header.elements.push_back(read_element(words));
    } else if (is_keyword(keyword, "property")) {
      if (header.elements.empty()) words.fail("a property comes before any element");
      header.elements.back().properties.push_back(read_property(words));
    } else if (is_keyword(keyword, "comment") && is_keyword(words.word(), "texturefile")) {
      header.texture_files.push_back(words.rest());
    }
  }
  if (!has_format) throw Error(path_text(file.path), "the header has no \"format\" line");
  header.body = file.text().substr(lines.position() - file.text().data());
  check_body_length(file, header);
  return header;
}

void Values::next_list(const Property& property, std::vector<double>& list) {
  const double length = next(*property.length_type);
  if (!(length >= 0) || length != std::floor(length)) fail(fmt::format("a list has the length {}", length));
  list.clear();
  while (static_cast<double>(list.size()) < length) list.push_back(next(property.type));
}

void Values::fail(const std::string& cause) const {
  if (!byte_order_) words_.fail(cause);
  throw Error(path_text(file_.path),
              fmt::format("{} (at byte {})", cause, bytes_.data() - file_.text().data()));
}

}  // namespace tessera::ply
