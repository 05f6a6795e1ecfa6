#pragma once

#include <array>
#include <filesystem>
#include <memory>
#include <utility>

#include "core/base/sources.hpp"
#include "core/base/system/simd_level.hpp"
#include "core/image/color.hpp"
#include "core/image/picture.hpp"

namespace tessera {

using SharedPicture = std::shared_ptr<const Picture>;

SharedPicture load_picture(const std::filesystem::path& path, SimdLevel level);

/// The texels along each side of a checker. Cells are many texels wide, so that they stay crisp up close.
int checker_side(int cells);
SharedPicture make_checker(int cells, const std::array<Color, 2>& colors);

/// Of a file that has been added to `sources`, and may have changed since.
SharedPicture load_picture_late(const std::filesystem::path& path, Sources& sources, SimdLevel level);

}  // namespace tessera
