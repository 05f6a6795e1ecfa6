#pragma once

#include <span>
#include <string>
#include <string_view>

namespace tessera {

/// Whether two words differ at most in letter case and in "_" for "-".
bool same_choice(std::string_view a, std::string_view b);

/// The one of `known` that `word` is most likely a mistyping of. Empty if none is near.
std::string_view nearest_word(std::string_view word, std::span<const std::string_view> known);

/// A hint for a word that is not among `known`: the nearest if one is near, or else the list.
std::string suggest(std::string_view word, std::span<const std::string_view> known);

}  // namespace tessera
