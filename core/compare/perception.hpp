#pragma once

#include <array>

#include "tessera/image.hpp"

/// Two judgements of what an eye would notice. On opaque pictures they count as pixelmatch 7.2 does, so that
/// settings carry over from it.
namespace tessera {

/// sRGB and straight alpha, each from 0 to 255.
using Levels = std::array<double, 4>;

/// The brightness of a colour, or of a step between two. `T` is a `Real` or a vector of them.
template <class Real, class T>
T luma(T red, T green, T blue) {
  return red * Real(0.29889531) + green * Real(0.58662247) + blue * Real(0.11448223);
}

/// Of a step between two colours, in YIQ as Kotsarenko and Ramos weigh it.
template <class Real, class T>
inline T squared_distance(T red, T green, T blue) {
  const T y = luma<Real>(red, green, blue);
  const T i = red * Real(0.59597799) - green * Real(0.27417610) - blue * Real(0.32180189);
  const T q = red * Real(0.21147017) - green * Real(0.52261711) + blue * Real(0.31114694);
  return Real(0.5053) * y * y + Real(0.299) * i * i + Real(0.1957) * q * q;
}

/// A threshold of 1 is the largest distance there is.
inline double squared_distance_at(double threshold) { return 35215 * threshold * threshold; }

/// Whether the distance is over `threshold`. Translucent colours are tried on both black and white.
bool looks_different(const Levels& a, const Levels& b, double threshold);

/// Whether the pixel lies, in either picture, on a slope of brightness that leads to an area which is flat in
/// both. This is Vyšniauskas's detector. The pictures have the same size.
bool is_antialiasing(const Image& a, const Image& b, int x, int y);

}  // namespace tessera
