#pragma once

#include <filesystem>

#include "core/json/document.hpp"
#include "core/model/model.hpp"
#include "core/scene/scene.hpp"

/// Flags become edits to a scene's JSON, so that the reader checks them and `Scene::to_json` shows them.
namespace tessera {

/// The flag as it was typed, which stands in messages where a file's name and line would.
std::string as_typed(std::string_view flag, std::string_view value);

/// For a scene file that has been parsed.
void apply_options(JsonDocument& document, const LoadOptions& options);

/// Throws an `Error` that names the first flag that is only for model files.
void refuse_model_options(const std::filesystem::path& scene_file, const LoadOptions& options);

/// Fills an empty document with a scene that shows the model, with the options applied.
void make_model_scene(JsonDocument& document, const std::filesystem::path& path, const Model& model,
                      const LoadOptions& options);

/// Whether the pointer ends in a key that takes nothing but text, so that 2024 there is no number.
bool leads_to_text(std::string_view pointer);

/// Whether a model file is stood upright by a quarter turn about X.
bool is_z_up(const Model& model, const LoadOptions& options);

/// `size` is "WxH". With `keep_layout`, what is given in pixels is scaled to it.
void apply_size(JsonDocument& document, std::string_view size, bool keep_layout);

}  // namespace tessera
