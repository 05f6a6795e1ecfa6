#pragma once

#include <algorithm>
#include <filesystem>
#include <string>

namespace tessera {

/// A path as it is printed and stored: with `/` on every system, and otherwise as it was given. Scripts look
/// for their own words in `--json`, and `generic_string` would drop a doubled slash.
inline std::string path_text(const std::filesystem::path& path) {
  std::string text = path.string();
  if constexpr (std::filesystem::path::preferred_separator != '/') std::ranges::replace(text, '\\', '/');
  return text;
}

}  // namespace tessera
