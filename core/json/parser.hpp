#pragma once

#include <cstdint>
#include <memory_resource>
#include <span>
#include <stdexcept>
#include <string>

#include "core/json/sources.hpp"
#include "core/json/value.hpp"

namespace tessera {

class JsonSyntaxError : public std::runtime_error {
 public:
  JsonSyntaxError(std::uint32_t where, const std::string& cause, const char* advice)
      : std::runtime_error(cause), offset(where), hint(advice) {}

  std::uint32_t offset;
  const char* hint;
};

/// Parses JSON with comments and trailing commas. The result points into `text` and `arena`.
/// Throws a `JsonSyntaxError`.
JsonValue parse_json(SourceTexts::Text text, std::pmr::memory_resource& arena);

/// These copy what they are given into `arena`.
JsonValue make_json_string(std::string_view text, std::uint32_t offset, std::pmr::memory_resource& arena);
JsonValue make_json_parent(JsonKind kind, std::span<const JsonValue> children, std::uint32_t offset,
                           std::pmr::memory_resource& arena);

}  // namespace tessera
