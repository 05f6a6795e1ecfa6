#pragma once

#include <span>
#include <vector>

#include "core/image/pixels.hpp"
#include "core/math/vec.hpp"

namespace tessera {

/// An equirectangular picture of radiance. Its centre lies towards -Z, its top towards +Y, and the point
/// three quarters across towards +X.
struct RadianceMap {
  int width = 0;
  int height = 0;
  std::vector<Float4> texels;

  Float4* row(int y) { return &texels[static_cast<std::size_t>(y) * width]; }
  const Float4* row(int y) const { return &texels[static_cast<std::size_t>(y) * width]; }
};

inline const Float4* texels_of(const FloatImage& panorama) {
  return reinterpret_cast<const Float4*>(panorama.values.data());
}

inline float brightness(Float4 radiance) { return (radiance.r + radiance.g + radiance.b) / 3; }

/// `at` runs from 0 to 1, across and down.
Vec3 direction_at(Vec2 at);

/// The solid angle of each texel in a row.
double texel_solid_angle(int y, int width, int height);

/// The brightness, summed over the sphere.
double total_light(const RadianceMap& map);

/// A map of `width` by half that, in which each texel is the mean over its solid angle. No light is lost.
RadianceMap resampled(const Float4* texels, int from_width, int from_height, int width);

}  // namespace tessera
