#pragma once

#include <string>
#include <string_view>

namespace tessera {

/// Drops a byte-order mark, and converts UTF-16 and UTF-32. Other bytes pass unchanged.
std::string scene_text_as_utf8(std::string_view bytes);

/// The code point that two UTF-16 units stand for, or 0 if they are no surrogate pair.
char32_t join_surrogates(char32_t first, char32_t second);

/// JSON cannot hold a byte that is not UTF-8, as a file's name may. As in Python, byte B is written as the
/// lone surrogate with this number plus B.
inline constexpr char32_t kStrayByteEscape = 0xdc00;

/// Safe for a terminal: a tab becomes a space, and other control characters and stray bytes become "?".
std::string printable_text(std::string_view text);

/// For a message: printable, in quotes, and cut short if it is long.
std::string in_quotes(std::string_view text);

}  // namespace tessera
