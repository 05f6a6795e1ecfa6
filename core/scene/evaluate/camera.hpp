#pragma once

#include "core/scene/evaluate/stage.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

inline constexpr double kDefaultFov = 40;

template <class T>
T value_at(const std::optional<Track<T>>& track, double frame, T fallback) {
  return track ? track->at(frame) : fallback;
}

/// The camera's place, axes and lens, without its near and far planes. Throws an `Error` if it is on its
/// target.
Camera aim_camera(const CameraTracks& tracks, double frame);

/// The whole camera, for the objects of that frame.
Camera camera_at(const CameraTracks& tracks, double frame, const Stage& stage);

}  // namespace tessera
