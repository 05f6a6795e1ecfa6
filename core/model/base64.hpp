#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace tessera {

/// Takes both alphabets, and skips blanks. Nothing if another character comes before the padding.
std::optional<std::string> decode_base64(std::string_view text);

}  // namespace tessera
