#pragma once

#include <numbers>

#include "core/base/assets.hpp"
#include "core/json/document.hpp"
#include "core/scene/options/flags.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {

inline constexpr double kDegreesPerRadian = 180 / std::numbers::pi;

/// In pixels from the top left corner, as nerfstudio has them.
struct Pinhole {
  Vec2 size{0}, focal{0}, centre{0};

  bool operator==(const Pinhole&) const = default;
};

/// Writes the cameras of `--cameras` into the scene, as keys that step at each frame.
/// Returns the stem of each frame's `file_path`, or its number if it has none.
std::vector<std::string> apply_cameras_file(JsonDocument& document, const LoadOptions& options,
                                            Assets& assets);

}  // namespace tessera
