#pragma once

#include "core/base/assets.hpp"
#include "core/json/document.hpp"
#include "core/scene/flags.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {

/// Writes the cameras of `--cameras` into the scene, as keys that step at each frame.
void apply_cameras_file(JsonDocument& document, const LoadOptions& options, Assets& assets);

/// One frame of a NeRF transforms.json.
struct CameraRecord {
  Camera camera;
  ImageSettings image;
  /// Keys such as "file_path", with their files.
  std::vector<std::pair<std::string, std::string>> files;
};

/// The cameras are in perspective, and there is at least one.
std::string transforms_text(std::span<const CameraRecord> records);

}  // namespace tessera
