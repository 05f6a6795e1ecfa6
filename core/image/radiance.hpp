#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>

#include "core/image/panorama.hpp"

/// What the readers of panoramas share.
namespace tessera {

/// NaN fails the comparison, and becomes 0. Infinity stays, until its neighbours are known.
inline float clean_radiance(float value) {
  return value > 0 ? (value < kMostRadiance || std::isinf(value) ? value : kMostRadiance) : 0;
}

/// Throws an `Error` if the size is empty, over the limit, or more than the file has room for.
void check_panorama_size(std::int64_t width, std::int64_t height, std::int64_t room_for_pixels,
                         const std::string& name);

/// As `decode_panorama`, for one format. EXR leaves infinite values as they are.
FloatImage decode_hdr(std::string_view bytes, const std::string& name);
FloatImage decode_exr(std::string_view bytes, const std::string& name);

}  // namespace tessera
