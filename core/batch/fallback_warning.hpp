#pragma once

#include <fmt/core.h>

#include "core/render/renderer.hpp"
#include "core/scene/scene.hpp"

namespace tessera {

/// Warns once for each quad whose mapping could not be used, naming the first frame at which that is
/// reported.
inline void warn_of_fallbacks(const FrameReport& report, const Scene& scene, int frame, Warnings& warnings) {
  for (const std::uint32_t object : report.fallbacks) {
    warnings.add_once(
        fmt::format("fallback {}", object), scene.place_of(object),
        fmt::format("at frame {}, quad {} crosses the near plane or its picture is not convex, so "
                    "its mapping falls back on screen-to-plane",
                    frame, scene.name_of(object)));
  }
}

}  // namespace tessera
