#pragma once

#include <span>

#include "core/render/renderer.hpp"
#include "core/scene/scene.hpp"

namespace tessera {

/// What the frames that are drawn side by side may take together.
inline constexpr std::int64_t kSharedFrameBytes = 256 << 20;

/// How many of these frames to draw at once: one for each thread of the caller's arena, as far as they fit
/// that allowance. A thread without a frame draws tiles of the others, so large frames go one at a time.
/// The caller itself holds `own_bytes_per_pixel`, as for encoding.
std::size_t frames_in_flight(const Scene& scene, std::span<const int> frames, const FrameRequest& request,
                             int own_bytes_per_pixel);

}  // namespace tessera
