#pragma once

#include <string>
#include <string_view>

namespace tessera {

/// Changes only ASCII letters, whatever the locale.
std::string lower_case(std::string_view text);

/// Safe for a terminal: a tab becomes a space, and other control characters and stray bytes become "?".
std::string printable_text(std::string_view text);

/// For a message: printable, in quotes, and cut short if it is long.
std::string in_quotes(std::string_view text);

}  // namespace tessera
