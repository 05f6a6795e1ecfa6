#pragma once

#include <array>

#include "tessera/image.hpp"

/// Two judgements of what an eye would notice. On opaque pictures they count as pixelmatch 7.2 does, so that
/// settings carry over from it.
namespace tessera {

/// sRGB and straight alpha, each from 0 to 255.
using Levels = std::array<double, 4>;

/// Whether the distance in YIQ, as Kotsarenko and Ramos weigh it, is over `threshold`, where 1 is the largest
/// there is. Translucent colours are tried on both black and white.
bool looks_different(const Levels& a, const Levels& b, double threshold);

/// Whether the pixel lies, in either picture, on a slope of brightness that leads to an area which is flat in
/// both. This is Vyšniauskas's detector. The pictures have the same size.
bool is_antialiasing(const Image& a, const Image& b, int x, int y);

}  // namespace tessera
