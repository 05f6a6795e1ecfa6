#pragma once

#include <string>
#include <string_view>

namespace tessera {

/// Of the capitals in Latin-1, Greek and Cyrillic. Any other character stays.
char32_t small_letter(char32_t code);

/// Turns each `%20` and the like into its byte. Any other `%` stays.
std::string percent_decoded(std::string_view text);

/// Equal for names that differ only in letter case, in accents, or in being UTF-8 or Latin-1.
std::u32string loose_file_name(std::string_view name);

/// Escapes all but ASCII letters, digits and the characters of `plain`.
std::string percent_encoded(std::string_view text, std::string_view plain);

}  // namespace tessera
