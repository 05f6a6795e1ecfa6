#pragma once

#include <array>
#include <cstdint>
#include <set>
#include <string_view>
#include <vector>

#include "core/render/renderer.hpp"
#include "core/tools/raw_forward.hpp"

namespace tessera {

/// One frame with every material under one mapping.
struct MappingTrial {
  Image picture;
  /// For each pixel, how many texels its texture point lies from screen-to-plane's. Negative where no texture
  /// shows.
  FloatImage errors;
  double mean_error = 0;
  double worst_error = 0;
  /// The quickest of a few drawings of the frame.
  double seconds = 0;
  /// As in `FrameReport`.
  std::vector<std::uint32_t> fallbacks;
};

struct MappingStudy {
  /// In the order of `Mapping`.
  std::array<MappingTrial, std::size(kMappingWords)> trials;
  std::int64_t textured_pixels = 0;
  /// The texels across one cell, for each size of checker in the frame.
  std::set<int> checker_cell_sides;
  RawForward raw_forward;
};

/// Draws the frame under each mapping, on the threads of the caller's arena, and measures how they differ.
MappingStudy study_mappings(Snapshot snapshot, SimdLevel level);

}  // namespace tessera
