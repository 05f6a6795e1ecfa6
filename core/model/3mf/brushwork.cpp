#include "core/model/3mf/brushwork.hpp"

#include <algorithm>
#include <charconv>

#include "core/base/limits.hpp"

namespace tessera::three_mf {

std::string_view brush_code(pugi::xml_node triangle) {
  return triangle.attribute("paint_color").as_string(triangle.attribute("slic3rpe:mmu_segmentation").value());
}

void Brushwork::add(pugi::xml_node triangle, Triangle corners) {
  triangle_ = triangle;
  code_ = brush_code(triangle);
  if (code_.empty()) code_ = "0";
  add_coded(corners, 0);
}

/// A code is read from its end.
std::uint32_t Brushwork::take_digit() {
  std::uint32_t digit = 0;
  if (code_.empty() || std::from_chars(&code_.back(), &code_.back() + 1, digit, 16).ec != std::errc{})
    package_.fail(triangle_, "has a damaged code for its paint");
  code_.remove_suffix(1);
  return digit;
}

std::uint32_t Brushwork::middle_of(std::uint32_t a, std::uint32_t b) {
  const auto [entry, is_new] = middles_.try_emplace(std::minmax(a, b), positions_.size());
  if (is_new) positions_.push_back((positions_[a] + positions_[b]) / 2.0);
  return entry->second;
}

// The format of PrusaSlicer's TriangleSelector. A digit's low two bits count the sides that are halved. The
// high two are the corner to start from, or else the filament.
void Brushwork::add_coded(Triangle corners, int depth) {
  if (depth > limits::kNesting) package_.fail(triangle_, "has paint that is nested too deep");
  package_.spend(sizeof(Vertex));
  const std::uint32_t digit = take_digit(), halved = digit & 3;
  std::uint32_t high = digit >> 2;
  if (halved == 0) {
    for (std::uint32_t more = high == 3 ? 15 : 0; more == 15;) high += more = take_digit();
    pieces_.push_back({corners, high});
    return;
  }
  const std::uint32_t a = corners[high % 3], b = corners[(high + 1) % 3], c = corners[(high + 2) % 3];
  const std::uint32_t ab = halved > 1 ? middle_of(a, b) : 0, ca = halved > 1 ? middle_of(c, a) : 0;
  const std::uint32_t bc = halved != 2 ? middle_of(b, c) : 0;
  using Children = std::vector<Triangle>;
  for (const Triangle& child : halved == 1   ? Children{{bc, c, a}, {a, b, bc}}
                               : halved == 2 ? Children{{b, c, ca}, {ab, b, ca}, {a, ab, ca}}
                                             : Children{{ab, bc, ca}, {bc, c, ca}, {ab, b, bc}, {a, ab, ca}})
    add_coded(child, depth + 1);
}

std::vector<Brushwork::Piece> Brushwork::pieces() && {
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    for (int side = 0; side < 3; ++side) {
      const Triangle whole = pieces_[i].corners;
      const auto middle = middles_.find(std::minmax(whole[side], whole[(side + 1) % 3]));
      if (middle == middles_.end()) continue;
      package_.spend(4 * sizeof(Vertex));
      pieces_.push_back(pieces_[i]);
      pieces_.back().corners[side] = pieces_[i].corners[(side + 1) % 3] = middle->second;
      side = -1;
    }
  }
  return std::move(pieces_);
}

}  // namespace tessera::three_mf
