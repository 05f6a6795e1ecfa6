#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace tessera {

/// Drops a byte-order mark, and converts UTF-16 and UTF-32. Other bytes pass unchanged.
std::string scene_text_as_utf8(std::string_view bytes);

void append_code_point(std::string& text, char32_t code);

/// The code point that two UTF-16 units stand for, or 0 if they are no surrogate pair.
char32_t join_surrogates(char32_t first, char32_t second);

inline bool is_surrogate(char32_t unit) { return unit >= 0xd800 && unit <= 0xdfff; }

/// The bytes of the character that `text` starts with, or 0 if it is not UTF-8.
std::size_t character_bytes(std::string_view text);

/// Safe for a terminal: a tab becomes a space, and other control characters and stray bytes become "?".
std::string printable_text(std::string_view text);

/// For a message: printable, in quotes, and cut short if it is long.
std::string in_quotes(std::string_view text);

}  // namespace tessera
