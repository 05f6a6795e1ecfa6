#pragma once

#include <optional>
#include <span>

#include "core/image/stored_picture.hpp"

namespace tessera {

bool is_webp(std::string_view bytes);
/// Zero if the header is damaged.
ClaimedSize webp_claimed_size(std::string_view bytes);
StoredPicture decode_webp(std::string_view bytes, const std::string& name, int max_side);

/// With 8 bits, and lossless unless it is given a quality.
std::string encode_webp(const Image& image, std::optional<int> quality = {});
std::string webp_with_profile(std::string_view file, std::string_view icc);
/// Joins whole stills of one size into an animation that loops.
std::string webp_animation(std::span<const std::string> frames, double fps);

}  // namespace tessera
