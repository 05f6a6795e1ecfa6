#pragma once

#include <array>

#include "core/math/vec.hpp"

namespace tessera {

/// Corners at (s, t) = (0, 0), (1, 0), (1, 1) and (0, 1).
using Quad2 = std::array<Vec2, 4>;

inline constexpr Quad2 kUnitSquare{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};

/// The bilinear blend of four corners, as a + s·e + t·f + s·t·g. For a parallelogram g is zero.
template <class Point>
struct Bilinear {
  Point a{0}, e{0}, f{0}, g{0};

  Bilinear() = default;
  explicit Bilinear(const Quad2& q) : a(q[0]), e(q[1] - q[0]), f(q[3] - q[0]), g(q[0] - q[1] + q[2] - q[3]) {}

  Point at(Point st) const { return a + st.x * e + st.y * f + st.x * st.y * g; }
};

/// 1 or -1.
inline double winding_of(const Quad2& q) { return cross(q[2] - q[0], q[3] - q[1]) < 0 ? -1 : 1; }

}  // namespace tessera
