#pragma once

#include <cstdint>

#include "core/render/renderer.hpp"

namespace tessera {

/// The bytes that drawing the frame takes for its pixels and draws, if objects touch the share `covered` of
/// its tiles.
std::int64_t frame_bytes(const Snapshot& snapshot, const FrameRequest& request, double covered = 1);

/// Throws an `Error` if that is more than the process may take.
void require_frame_memory(const Snapshot& snapshot, const FrameRequest& request, double covered);

}  // namespace tessera
