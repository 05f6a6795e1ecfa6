#pragma once

#include <array>

#include "core/base/system/simd_level.hpp"
#include "core/math/vec.hpp"

namespace tessera {

/// The directional albedo of a lobe: the share of the light from all around that it sends to the viewer.
/// Columns run over the square root of n·v and rows over roughness, both from 0 to 1.
struct AlbedoTable {
  static constexpr int kSide = 32;
  std::array<Float4, std::size_t{kSide} * kSide> entries;
};

/// The glossy lobe's albedo is f0·x + f90·y, as in Karis' split sum. It is made on first use.
const AlbedoTable& glossy_albedo_table(SimdLevel level);
/// The sheen's is x.
const AlbedoTable& sheen_albedo_table(SimdLevel level);

}  // namespace tessera
