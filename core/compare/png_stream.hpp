#pragma once

#include <array>
#include <filesystem>
#include <optional>

#include "core/compare/difference.hpp"

namespace tessera {

/// Compares two plain PNG files of one size as they are decoded, which spares the fresh memory for two whole
/// pictures. Returns nothing for any other pair, a damaged one included, and for a leeway that needs them
/// whole.
std::optional<Difference> compare_png_streams(const std::array<std::filesystem::path, 2>& paths,
                                              const Leeway& leeway);

}  // namespace tessera
