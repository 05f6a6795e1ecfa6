#include "core/tools/corners.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/numbers.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// In pixels. This far out, a float still holds a sixteenth of one.
constexpr double kFarthestCorner = 1e6;
/// A corner whose angle has a smaller sine counts as straight.
constexpr double kLeastSine = 1e-6;

}  // namespace

Vec2 parse_corner(std::string_view text, const std::string& place) {
  const std::size_t comma = std::min(text.find(','), text.size());
  const auto x = parse_number<double>(text.substr(0, comma));
  const auto y = parse_number<double>(text.substr(std::min(comma + 1, text.size())));
  if (!x || !y) {
    throw Error(
        place, fmt::format("expected four points such as 120,80 with spaces between them, not \"{}\"", text));
  }
  if (!(std::abs(*x) <= kFarthestCorner && std::abs(*y) <= kFarthestCorner)) {
    throw Error(place,
                fmt::format("the corner {} is not within {:.0f} pixels of 0,0", text, kFarthestCorner));
  }
  return {*x, *y};
}

Quad2 parse_corners(std::span<const std::string> words, const std::string& place) {
  const auto refuse = [&](const std::string& fault) {
    throw Error(
        place,
        fault + "\nGo round the outline in this order: top left, top right, bottom right, bottom left.");
  };
  if (words.size() != 4) refuse(fmt::format("there must be 4 corners, not {}", words.size()));
  Quad2 quad;
  for (int k = 0; k < 4; ++k) quad[k] = parse_corner(words[k], place);

  std::array<bool, 4> clockwise{};
  for (int k = 0; k < 4; ++k) {
    const int before = (k + 3) % 4;
    const int after = (k + 1) % 4;
    const double sides = glm::distance(quad[before], quad[k]) * glm::distance(quad[after], quad[k]);
    if (std::abs(turn_at(quad, k)) <= kLeastSine * sides) {
      refuse(fmt::format("the corners {} {} {} lie on one line", words[before], words[k], words[after]));
    }
    clockwise[k] = turn_at(quad, k) > 0;
  }
  const auto clockwise_count = std::ranges::count(clockwise, true);
  if (clockwise_count == 2) {
    // The two sides that cross are those whose ends turn opposite ways.
    std::array<std::string, 4> order{words[0], words[1], words[2], words[3]};
    std::swap(order[2], order[clockwise[0] == clockwise[1] ? 3 : 1]);
    refuse(fmt::format("the outline crosses itself; did you mean {} {} {} {}?", order[0], order[1], order[2],
                       order[3]));
  }
  if (clockwise_count % 2 == 1) {
    const auto odd_one = std::ranges::find(clockwise, clockwise_count == 1) - clockwise.begin();
    refuse(fmt::format("the corner {} points inwards, which no view of a rectangle does", words[odd_one]));
  }
  return quad;
}

}  // namespace tessera
