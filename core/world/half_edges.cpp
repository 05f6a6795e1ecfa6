#include "core/world/half_edges.hpp"

#include <algorithm>
#include <numeric>

#include "core/base/chunks.hpp"
#include "core/math/numbering.hpp"

namespace tessera {

std::vector<std::uint32_t> places_of(std::span<const Vertex> vertices) {
  Numbering<3> numbering(vertices.size());
  std::vector<std::uint32_t> places;
  reserve_large(places, vertices.size());
  for (const Vertex& vertex : vertices) places.push_back(numbering.number_of(position_key(vertex.position)));
  return places;
}

std::vector<std::uint32_t> link_half_edges(std::span<const Segment> sides, std::size_t places) {
  // A counting sort by the lower end leaves a few sides in each bucket, to be sorted by the higher.
  std::vector<std::uint32_t> starts(places + 1);
  for (const auto [from, to] : sides) ++starts[std::min(from, to)];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Buffer<std::uint64_t> sorted(sides.size());
  for (std::size_t i = sides.size(); i-- > 0;) {
    const auto [from, to] = sides[i];
    sorted[--starts[std::min(from, to)]] = std::uint64_t{std::max(from, to)} << 32 | i;
  }
  std::vector<std::uint32_t> links;
  resize_large(links, sides.size());
  for_chunks(places, [&](std::size_t begin, std::size_t end) {
    for (std::size_t place = begin; place < end; ++place) {
      const std::uint32_t last = starts[place + 1];
      std::sort(sorted.data() + starts[place], sorted.data() + last);
      for (std::uint32_t i = starts[place], first = i; i < last; ++i) {
        const bool closes = i + 1 == last || sorted[i + 1] >> 32 != sorted[i] >> 32;
        links[static_cast<std::uint32_t>(sorted[i])] =
            static_cast<std::uint32_t>(sorted[closes ? first : i + 1]);
        if (closes) first = i + 1;
      }
    }
  });
  return links;
}

}  // namespace tessera
