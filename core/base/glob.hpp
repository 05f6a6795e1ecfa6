#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tessera {

/// As POSIX's `fnmatch` does in the C locale, on every system: `*` takes slashes too. With `or_folder`, the
/// text may go on after a slash.
bool matches_glob(std::string_view glob, std::string_view text, bool or_folder = false);

/// What a shell makes of `*` and `?` in a path, with Windows' rules: letter case is ignored, and brackets are
/// plain. The paths are sorted. If there are none, it is the path itself.
std::vector<std::string> expand_wildcards(const std::string& path);

}  // namespace tessera
