#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "core/json/value.hpp"

namespace tessera {

/// For the values of "file" and "font" keys: what to write in place of each.
using FileNames = std::map<std::string, std::string, std::less<>>;

/// Lays JSON out as a person would: whatever fits on a line stays on one. Numbers read back exactly.
std::string write_json(const JsonValue& root, const FileNames& files = {});

/// `text` as a JSON string.
std::string json_string_literal(std::string_view text);

/// On one line, with no line feed.
std::string write_json_line(const JsonValue& value);

}  // namespace tessera
