#pragma once

#include <memory_resource>
#include <string>
#include <string_view>

#include "core/json/sources.hpp"
#include "core/json/value.hpp"

namespace tessera {

/// A JSON tree in which every value knows the file or flag that it came from.
class JsonDocument {
 public:
  /// Makes a file's content the tree. Throws a `JsonSyntaxError`, or an `Error` if it is too large.
  void parse_file(const std::string& name, std::string_view bytes);

  /// Puts a value at a JSON Pointer, making the objects that are missing on the way. `value` is JSON, or else
  /// stands for a string. Messages about it name `flag`, as does the `Error` for a faulty pointer.
  void set(const std::string& flag, std::string_view pointer, std::string_view value);
  /// As `set`, but `text` always stands for a string.
  void set_text(const std::string& flag, std::string_view pointer, std::string_view text);
  /// Removes a key, if it is there, from the object at a JSON Pointer.
  void erase(const std::string& flag, std::string_view pointer, std::string_view key);

  /// Values that stand beside the tree, and live as long as it does. They count as written where `like` is.
  JsonValue make_text(const JsonValue& like, std::string_view text);
  const JsonValue& make_copy(const JsonValue& like, std::span<const JsonValue> children);
  JsonValue make_parent(JsonKind kind, std::uint32_t offset, std::span<const JsonValue> children);
  /// Another file's tree. Throws as `parse_file` does.
  JsonValue parse_beside(const std::string& name, std::string_view bytes);
  /// A value as `set` reads it, or with `is_text` as `set_text` does.
  JsonValue make_value(const std::string& flag, std::string_view value, bool is_text);
  /// Lets values point into a file that is not JSON. Returns its offset.
  std::uint32_t add_text(const std::string& name, std::string content);
  /// All that is added from now on lies at this offset or after it.
  std::uint32_t next_offset() { return sources_.add_flag("", "").offset; }

  /// Its values must be this document's, and none may stand in it twice.
  void replace_root(const JsonValue& root) { root_ = root; }

  const JsonValue& root() const { return root_; }
  const SourceTexts& sources() const { return sources_; }

  /// The JSON Pointer of a value or key of this tree.
  std::string pointer_to(const JsonValue& value) const;

 private:
  JsonValue& reach(const std::string& flag, std::string_view pointer, std::uint32_t offset);
  JsonValue& append(JsonValue& parent, std::initializer_list<JsonValue> children);

  SourceTexts sources_;
  std::pmr::monotonic_buffer_resource arena_;
  JsonValue root_;
};

/// Appends bytes that are equal for two values exactly if the values are, wherever they were written.
void append_fingerprint(std::string& bytes, const JsonValue& value);

/// A key as it is written in a JSON Pointer.
std::string as_pointer_step(std::string_view key);

/// Throws an `Error` if a file of this size is too large to parse.
void check_scene_file_size(const std::string& name, std::uintmax_t bytes);

}  // namespace tessera
