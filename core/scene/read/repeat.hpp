#pragma once

#include "core/scene/read/library.hpp"

namespace tessera {

/// How many objects the value comes to, with its repeats multiplied out. Past the limit it stops counting.
std::int64_t multiplied_out(const JsonValue& object);

/// The object as its copy `index` has it: with that number for "{index}" in each "file" and "text" under it,
/// but for those under another repeat. The object itself if it has none.
const JsonValue& with_index(const JsonValue& object, int index, JsonDocument& document, Library& library);

}  // namespace tessera
