#pragma once

#include <string>

namespace tessera {

/// The JSON Schema (draft 2020-12) of the scene file, made from the same table of keys that the reader uses.
std::string scene_schema();

}  // namespace tessera
