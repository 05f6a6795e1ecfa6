#pragma once

#include <clipper.hpp>

#include <vector>

namespace tessera {

/// A connected area of a plane, in whole numbers of at most 30 bits: its outline, and then its holes.
using Region = ClipperLib::Paths;

std::vector<Region> regions_in(const ClipperLib::PolyTree& tree);

/// One counter-clockwise outline, which reaches each hole along a slit.
ClipperLib::Path with_slits(Region region);

/// A slit costs as much as the outline is long. So this cuts a region in two until no piece has more than
/// `most_rims` rims.
std::vector<Region> in_simple_pieces(Region region, std::size_t most_rims);

}  // namespace tessera
