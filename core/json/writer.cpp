#include "core/json/writer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/utf8.hpp"
#include "core/json/unicode.hpp"

namespace tessera {
namespace {

class JsonWriter {
 public:
  explicit JsonWriter(const FileNames& files) : files_(files) {}

  std::string document(const JsonValue& root) {
    write_block("", root, 0);
    return text_ + '\n';
  }

  std::string line(const JsonValue& value) {
    write_inline("", value, std::string::npos);
    return text_;
  }

 private:
  static constexpr std::size_t kColumns = 108;

  /// The items of a choice stand for the key that the choice does.
  static std::string_view key_of(std::string_view outer, const JsonValue& parent, std::size_t child) {
    if (parent.kind == JsonKind::kList) return outer;
    const std::string_view key = child % 2 == 1 ? parent.children[child - 1].text() : "";
    return key == "choice" ? outer : key;
  }

  /// Gives up once the text is longer than `limit`.
  void write_inline(std::string_view key, const JsonValue& value, std::size_t limit) {
    if (value.kind == JsonKind::kString) {
      const auto found =
          key == "file" || key == "font" || key == "audio" ? files_.find(value.text()) : files_.end();
      text_ += json_string_literal(found != files_.end() ? found->second : value.text());
    } else if (value.kind == JsonKind::kNumber) {
      text_ += fmt::format("{}", value.number);
    } else if (value.kind == JsonKind::kBoolean) {
      text_ += value.number != 0 ? "true" : "false";
    } else if (value.kind == JsonKind::kNull) {
      text_ += "null";
    } else {
      const bool object = value.kind == JsonKind::kObject;
      text_ += object ? '{' : '[';
      for (std::size_t i = 0; i < value.size && text_.size() <= limit; ++i) {
        if (i > 0) text_ += object && i % 2 == 1 ? ": " : ", ";
        write_inline(key_of(key, value, i), value.children[i], limit);
      }
      text_ += object ? '}' : ']';
    }
  }

  void write_block(std::string_view key, const JsonValue& value, std::size_t indent) {
    const std::size_t start = text_.size();
    const std::size_t limit = line_start_ + kColumns;
    write_inline(key, value, limit);
    if (value.items().empty() || (indent > 0 && text_.size() <= limit)) return;

    const bool object = value.kind == JsonKind::kObject;
    text_.resize(start + 1);
    for (std::size_t i = 0; i < value.size; ++i) {
      if (i > 0) text_ += ',';
      start_line(indent + 2);
      if (object) text_ += json_string_literal(value.children[i++].text()) + ": ";
      write_block(key_of(key, value, i), value.children[i], indent + 2);
    }
    start_line(indent);
    text_ += object ? '}' : ']';
  }

  void start_line(std::size_t indent) {
    text_ += '\n';
    line_start_ = text_.size();
    text_.append(indent, ' ');
  }

  const FileNames& files_;
  std::string text_;
  std::size_t line_start_ = 0;
};

}  // namespace

std::string write_json(const JsonValue& root, const FileNames& files) {
  return JsonWriter(files).document(root);
}

std::string write_json_line(const JsonValue& value) { return JsonWriter({}).line(value); }

std::string json_string_literal(std::string_view text) {
  std::string literal = "\"";
  while (!text.empty()) {
    const auto lead = static_cast<unsigned char>(text[0]);
    const std::size_t size = first_character(text).bytes;
    if (lead == '"' || lead == '\\') literal += '\\';
    if (size == 0 || lead < ' ') {
      literal += fmt::format("\\u{:04x}", std::uint32_t{size == 0 ? kStrayByteEscape : 0} + lead);
    } else {
      literal += text.substr(0, size);
    }
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return literal + '"';
}

}  // namespace tessera
