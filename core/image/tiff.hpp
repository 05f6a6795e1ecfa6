#pragma once

#include "core/image/stored_picture.hpp"

namespace tessera {

bool is_tiff(std::string_view bytes);
/// Throws an `Error` if the header is damaged.
ClaimedSize tiff_claimed_size(std::string_view bytes);
/// The first page. Grey and RGB keep 16 bits.
StoredPicture decode_tiff(std::string_view bytes, const std::string& name, int max_side);

}  // namespace tessera
