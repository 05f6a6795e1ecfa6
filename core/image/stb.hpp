#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/system/simd_level.hpp"
#include "core/image/codecs.hpp"

/// The formats that are left to stb_image and stb_image_write.
namespace tessera {

struct ClaimedSize {
  std::int64_t width = 0;
  std::int64_t height = 0;
};

/// From the header alone. Nothing if that is not of a kind that stb_image reads.
std::optional<ClaimedSize> stb_claimed_size(std::string_view bytes);

/// Leaves the picture as stored, and `opaque` false.
Image stb_decode(std::string_view bytes, const std::string& name, SimdLevel level);

/// JPEG, BMP or TGA. JPEG has no alpha, and drops it.
void stb_encode(const Image& image, ImageFormat format, std::string& file, std::optional<int> quality = {});

}  // namespace tessera
