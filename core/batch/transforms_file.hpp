#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/world/snapshot.hpp"

namespace tessera {

/// One frame of a NeRF transforms.json.
struct CameraRecord {
  Camera camera;
  ImageSettings image;
  /// Keys such as "file_path", with their files.
  std::vector<std::pair<std::string, std::string>> files;
};

/// The cameras are in perspective, and there is at least one.
std::string transforms_text(std::span<const CameraRecord> records);

/// The same camera as a scene states it, with a `matrix`.
std::string camera_keys(const CameraRecord& record);

}  // namespace tessera
