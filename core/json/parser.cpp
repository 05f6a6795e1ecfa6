// General JSON libraries keep no positions, refuse trailing commas and hide repeated keys. Messages need all
// three, and a scene of many objects needs a tree that costs no allocation per value.

#include "core/json/parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <memory>
#include <vector>

#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"
#include "core/base/text.hpp"
#include "core/base/utf8.hpp"
#include "core/base/wide_text.hpp"
#include "core/json/unicode.hpp"

namespace tessera {
namespace {

bool is_decimal_digit(char c) { return c >= '0' && c <= '9'; }

class JsonParser {
 public:
  JsonParser(SourceTexts::Text text, std::pmr::memory_resource& arena)
      : text_(text.content), base_(text.offset), arena_(arena) {}

  JsonValue document() {
    skip_blanks();
    if (at_end()) fail("the file is empty", R"(the smallest scene is {"objects": []})");
    const JsonValue root = value(0);
    skip_blanks();
    if (!at_end()) fail("there is more text after the end of the scene", "is a bracket closed too early?");
    return root;
  }

 private:
  bool at_end() const { return at_ >= text_.size(); }
  char peek() const { return at_end() ? '\0' : text_[at_]; }
  std::uint32_t offset() const { return base_ + static_cast<std::uint32_t>(at_); }

  bool take(char c) {
    if (peek() != c) return false;
    ++at_;
    return true;
  }

  bool take(std::string_view word) {
    if (!text_.substr(at_).starts_with(word)) return false;
    at_ += word.size();
    return true;
  }

  [[noreturn]] void fail(const std::string& cause, const char* hint = "") const {
    throw JsonSyntaxError(offset(), cause, hint);
  }

  [[noreturn]] void expected(std::string_view what, const char* hint = "") const {
    if (at_end()) fail(fmt::format("the file ends where {} should be", what), "is it cut short?");
    const std::string_view rest = text_.substr(at_);
    if (rest.starts_with('\'') || rest.starts_with("“") || rest.starts_with("”")) {
      hint = "strings take straight double quotes";
    }
    if (rest.starts_with("\u00a0")) hint = "this is a no-break space; type a plain one";
    if (rest.starts_with("\u2212")) hint = "this is a typographic minus; type a hyphen";
    const std::size_t word = std::min(rest.find_first_of(" \t\r\n,:[]{}\"", 1), std::size_t{20});
    fail(fmt::format("expected {}, found {}", what,
                     rest[0] == '"' ? "a string" : in_quotes(rest.substr(0, word))),
         hint);
  }

  void skip_blanks() {
    while (true) {
      const char c = peek();
      if (c == ' ' || c == '\n' || c == '\t' || c == '\r') {
        ++at_;
      } else if (c != '/' || !skip_comment()) {
        return;
      }
    }
  }

  bool skip_comment() {
    if (take("//")) {
      at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
      return true;
    }
    if (!text_.substr(at_).starts_with("/*")) return false;
    const std::size_t end = text_.find("*/", at_ + 2);
    if (end == std::string_view::npos) fail("the comment never ends", "close it with */");
    at_ = end + 2;
    return true;
  }

  JsonValue value(int depth) {
    const char c = peek();
    if (c == '-' || is_decimal_digit(c)) return number();
    if (c == '"') return string();
    if (c == '[') return parent(JsonKind::kList, depth);
    if (c == '{') return parent(JsonKind::kObject, depth);
    JsonValue word{.kind = JsonKind::kBoolean, .offset = offset()};
    if (take("true")) {
      word.number = 1;
    } else if (take("null")) {
      word.kind = JsonKind::kNull;
    } else if (!take("false")) {
      expected("a value", c == '.' || c == '+'   ? "a number starts with a digit or a minus, as in 0.5"
                          : c == 'N' || c == 'I' ? "numbers must be finite"
                                                 : "");
    }
    return word;
  }

  JsonValue parent(JsonKind kind, int depth) {
    // Each level of groups is an object and a list, and a few more lie within the innermost object.
    if (depth > 2 * limits::kNesting + 16) {
      fail(fmt::format("the nesting is too deep; the limit is {} levels of groups", limits::kNesting));
    }
    const char close = kind == JsonKind::kList ? ']' : '}';
    const std::uint32_t start = offset();
    const std::size_t first = pending_.size();
    ++at_;
    for (skip_blanks(); !take(close); skip_blanks()) {
      if (kind == JsonKind::kObject) pending_.push_back(key());
      const JsonValue child = value(depth + 1);
      pending_.push_back(child);
      skip_blanks();
      if (!take(',') && peek() != close) {
        expected(fmt::format(R"("," or "{}")", close), "is a comma or a bracket missing before this?");
      }
    }
    const JsonValue made = make_json_parent(kind, std::span(pending_).subspan(first), start, arena_);
    pending_.resize(first);
    return made;
  }

  JsonValue key() {
    if (peek() != '"') expected("a key in double quotes");
    const JsonValue name = string();
    skip_blanks();
    if (!take(':')) expected(R"(":" after the key)");
    skip_blanks();
    return name;
  }

  void digits() {
    if (!is_decimal_digit(peek())) expected("a digit", "numbers must be finite, and written as in -1.5e3");
    while (is_decimal_digit(peek())) ++at_;
  }

  JsonValue number() {
    JsonValue made{.kind = JsonKind::kNumber, .offset = offset()};
    const std::size_t start = at_;
    take('-');
    digits();
    if (take('.')) digits();
    bool shrinks = false;
    if (take('e') || take('E')) {
      shrinks = !take('+') && take('-');
      digits();
    }
    const std::errc trouble = number_from_chars(text_.data() + start, text_.data() + at_, made.number).ec;
    if (trouble != std::errc() && !shrinks) {
      at_ = start;
      fail("the number is too large");
    }
    return made;
  }

  JsonValue string() {
    JsonValue made{.kind = JsonKind::kString, .offset = offset()};
    const std::string_view run = (++at_, plain_run());
    if (take('"')) {
      made.size = run.size();
      made.characters = run.data();
      return made;
    }
    std::string text(run);
    while (!take('"')) {
      append_escape(text);
      text += plain_run();
    }
    return make_json_string(text, made.offset, arena_);
  }

  /// Up to the next quote or backslash.
  std::string_view plain_run() {
    const std::size_t start = at_;
    for (char c = peek(); c != '"' && c != '\\'; c = peek()) {
      if (at_end()) expected("a closing quote");
      if (c == '\n' || c == '\r') fail("the string runs past the end of the line", "is a quote missing?");
      const auto byte = static_cast<unsigned char>(c);
      if (byte < ' ' && c != '\t') fail("the string holds a control character");
      const std::size_t size = byte < 0x80 ? 1 : first_character(text_.substr(at_)).bytes;
      if (size == 0) fail("the text is not UTF-8, perhaps in a legacy code page", "save the file as UTF-8");
      at_ += size;
    }
    return text_.substr(start, at_ - start);
  }

  void append_escape(std::string& text) {
    if (text_.substr(at_).starts_with("\\u")) {
      const char32_t unit = escaped_unit();
      if (unit >= kStrayByteEscape + 0x80 && unit <= kStrayByteEscape + 0xff) {
        text += static_cast<char>(unit - kStrayByteEscape);
        return;
      }
      const char32_t code = is_surrogate(unit) ? join_surrogates(unit, escaped_unit()) : unit;
      if (code == 0) fail("the escape before this is no character");
      append_code_point(text, code);
      return;
    }
    const std::size_t index =
        std::string_view(R"("\/bfnrt)").find(at_ + 1 < text_.size() ? text_[at_ + 1] : '?');
    if (index == std::string_view::npos) fail_escape();
    text += "\"\\/\b\f\n\r\t"[index];
    at_ += 2;
  }

  char32_t escaped_unit() {
    const std::string_view escape = text_.substr(at_, 6);
    if (escape.size() < 6 || !escape.starts_with("\\u")) fail_escape();
    std::uint32_t unit = 0;
    if (std::from_chars(escape.data() + 2, escape.data() + 6, unit, 16).ptr != escape.data() + 6)
      fail_escape();
    at_ += 6;
    return unit;
  }

  [[noreturn]] void fail_escape() const {
    fail("the backslash starts no valid escape", R"(in a path, write / or \\ for each backslash)");
  }

  std::string_view text_;
  std::uint32_t base_;
  std::pmr::memory_resource& arena_;
  std::size_t at_ = 0;
  /// The children of every list and object that is still open.
  std::vector<JsonValue> pending_;
};

}  // namespace

JsonValue parse_json(SourceTexts::Text text, std::pmr::memory_resource& arena) {
  return JsonParser(text, arena).document();
}

JsonValue make_json_string(std::string_view text, std::uint32_t offset, std::pmr::memory_resource& arena) {
  char* copy = static_cast<char*>(arena.allocate(text.size() + 1, 1));
  std::copy(text.begin(), text.end(), copy);
  JsonValue made{
      .kind = JsonKind::kString, .size = static_cast<std::uint32_t>(text.size()), .offset = offset};
  made.characters = copy;
  return made;
}

JsonValue make_json_parent(JsonKind kind, std::span<const JsonValue> children, std::uint32_t offset,
                           std::pmr::memory_resource& arena) {
  JsonValue made{.kind = kind, .size = static_cast<std::uint32_t>(children.size()), .offset = offset};
  made.children = std::pmr::polymorphic_allocator<JsonValue>(&arena).allocate(children.size());
  std::uninitialized_copy(children.begin(), children.end(), made.children);
  return made;
}

}  // namespace tessera
