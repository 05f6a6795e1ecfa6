#pragma once

#include "core/json/document.hpp"
#include "core/scene/options/flags.hpp"
#include "core/scene/read/library.hpp"

namespace tessera {

/// What the flags decide of how a model file is read.
ModelOptions model_options(const std::filesystem::path& file, const LoadOptions& options);

/// Writes `--hide`, `--material`, `--variant` and the like into the objects that they concern.
void apply_object_options(JsonDocument& document, const LoadOptions& options, Library& library,
                          Warnings& warnings);

}  // namespace tessera
