#pragma once

#include <cstdint>

#include "core/render/renderer.hpp"

namespace tessera {

/// The bytes that drawing the frame takes for its pixels and draws, if objects touch the share `covered` of
/// its tiles.
std::int64_t frame_bytes(const Snapshot& snapshot, const FrameRequest& request, double covered = 1);

/// At most, for the frame's shadow maps.
std::int64_t shadow_bytes(const Snapshot& snapshot);

/// For the `TileTools` of one thread.
std::int64_t thread_bytes(const Snapshot& snapshot);

/// Throws an `Error` if `frame_bytes` is more than the process may take.
void require_frame_memory(const Snapshot& snapshot, const FrameRequest& request, double covered);

}  // namespace tessera
