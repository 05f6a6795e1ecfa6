#pragma once

#include <span>

#include "core/math/polygon.hpp"

namespace tessera {

/// Splits a counter-clockwise outline by cutting off one corner after another, each time one whose triangle
/// holds no other corner: an ear. It always fills `triangles`, even if the outline crosses itself.
void clip_ears(std::span<const Vec2> outline, std::span<CornerTriple> triangles);

}  // namespace tessera
