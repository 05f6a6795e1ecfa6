#pragma once

#include <string>
#include <string_view>

namespace tessera {

/// Drops a byte-order mark, and converts UTF-16 and UTF-32. Other bytes pass unchanged.
std::string scene_text_as_utf8(std::string_view bytes);

/// JSON cannot hold a byte that is not UTF-8, as a file's name may. As in Python, byte B is written as the
/// lone surrogate with this number plus B.
inline constexpr char32_t kStrayByteEscape = 0xdc00;

}  // namespace tessera
