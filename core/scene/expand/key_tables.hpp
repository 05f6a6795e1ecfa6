#pragma once

#include <string_view>

#include "core/json/document.hpp"
#include "core/json/table.hpp"

namespace tessera {

/// The list of `[frame, value]` that a table stands for. `names` is the scene's list of columns, or null for
/// all but `frame`. `key` is the one that is animated, which decides the values' shape. Throws an `Error`.
JsonValue keys_from(const Table& table, const JsonValue* names, std::string_view key, JsonDocument& document);

}  // namespace tessera
