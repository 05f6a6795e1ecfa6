#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace tessera {

/// Replaces each `{NAME}` for which `value_of` has a value. It takes one pass, so a value stays as it is.
template <class ValueOf>
std::string fill_placeholders(std::string_view text, const ValueOf& value_of) {
  std::string filled;
  for (std::size_t open = text.find('{'); open != std::string_view::npos; open = text.find('{')) {
    const std::size_t close = text.find_first_of("{}", open + 1);
    const bool is_whole = close != std::string_view::npos && text[close] == '}';
    const std::optional<std::string> value =
        is_whole ? value_of(text.substr(open + 1, close - open - 1)) : std::nullopt;
    filled.append(text.substr(0, open)).append(value.value_or("{"));
    text.remove_prefix(value ? close + 1 : open + 1);
  }
  return filled.append(text);
}

}  // namespace tessera
