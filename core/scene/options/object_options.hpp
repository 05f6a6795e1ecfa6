#pragma once

#include "core/json/document.hpp"
#include "core/scene/options/flags.hpp"
#include "core/scene/read/library.hpp"

namespace tessera {

/// Writes `--hide`, `--variant` and `--model-lights` into the objects that they concern.
void apply_object_options(JsonDocument& document, const LoadOptions& options, Library& library,
                          Warnings& warnings);

}  // namespace tessera
