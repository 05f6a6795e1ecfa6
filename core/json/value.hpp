#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace tessera {

enum class JsonKind : std::uint32_t { kNull, kBoolean, kNumber, kString, kList, kObject };

/// A node of a JSON tree, in 16 bytes. Its document owns whatever it points to.
struct JsonValue {
  JsonKind kind : 3 = JsonKind::kNull;
  /// The bytes of a string, or the entries of `children`.
  std::uint32_t size : 29 = 0;
  /// Where it starts, in the document's `SourceTexts`.
  std::uint32_t offset = 0;
  union {
    /// A boolean is 0 or 1.
    double number = 0;
    const char* characters;
    /// A list's items, or an object's keys and values in turn. Repeated keys are kept.
    JsonValue* children;
  };

  std::string_view text() const {
    return kind == JsonKind::kString ? std::string_view(characters, size) : "";
  }

  std::span<const JsonValue> items() const {
    if (kind != JsonKind::kList && kind != JsonKind::kObject) return {};
    return {children, size};
  }

  /// An object's value for `key`, or null.
  const JsonValue* find(std::string_view key) const {
    for (std::size_t i = 0; kind == JsonKind::kObject && i < size; i += 2) {
      if (children[i].text() == key) return &children[i + 1];
    }
    return nullptr;
  }
};

/// A number, a boolean, or a value with no content yet.
inline JsonValue json_scalar(JsonKind kind, std::uint32_t offset, double number = 0) {
  JsonValue value;
  value.kind = kind;
  value.offset = offset;
  value.number = number;
  return value;
}

/// The most bytes that one text may have, so that `JsonValue::size` holds any count.
inline constexpr std::size_t kJsonTextBytes = (std::size_t{1} << 29) - 1;

}  // namespace tessera
