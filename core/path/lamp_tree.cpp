#include "core/path/lamp_tree.hpp"

#include <algorithm>
#include <bit>

#include "core/trace/hierarchy.hpp"

namespace tessera {
namespace {

LampNode node_of(const Lamp& lamp) {
  const float power = lamp.power.r + lamp.power.g + lamp.power.b;
  return {lamp.place,
          lamp.size,
          lamp.inverse_square ? power : 0,
          lamp.inverse_square ? 0 : power,
          lamp.least_roughness,
          lamp.source->shadows.value_or(true) ? 1.0F : 0.0F,
          lamp.cone.value_or(Float4(0, 0, 0, 1)),
          Float4(lamp.power / std::max(power, 1e-30F), 0)};
}

/// Halves the lamps across their longest side, again and again.
void fill_lamp_nodes(std::vector<LampNode>& nodes, std::size_t index, std::span<const Lamp*> lamps) {
  if (lamps.empty()) return;
  if (index >= nodes.size() / 2) {
    nodes[index] = node_of(*lamps[0]);
    return;
  }
  FloatBox box;
  for (const Lamp* lamp : lamps) box.add(Float4(lamp->place, 0));
  const Float3 size = box.high - box.low;
  const int axis = size.x >= std::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
  std::ranges::stable_sort(lamps, {}, [&](const Lamp* lamp) { return lamp->place[axis]; });
  fill_lamp_nodes(nodes, 2 * index, lamps.first((lamps.size() + 1) / 2));
  fill_lamp_nodes(nodes, 2 * index + 1, lamps.subspan((lamps.size() + 1) / 2));
  const LampNode &left = nodes[2 * index], &right = nodes[2 * index + 1];
  nodes[index] = lamps.size() == 1 ? left
                                   : LampNode{Float3(box.low) + size / 2.0F, glm::length(size) / 2,
                                              left.fading + right.fading, left.steady + right.steady};
}

}  // namespace

std::optional<LampTree> LampTree::of(std::span<const Lamp> lamps) {
  LampTree tree;
  std::vector<const Lamp*> points;
  for (const Lamp& lamp : lamps) (lamp.is_point ? points : tree.suns).push_back(&lamp);
  if (points.size() <= kMostLampRays || tree.suns.size() > kMostLampRays) return {};
  tree.nodes.resize(2 * std::bit_ceil(points.size()));
  fill_lamp_nodes(tree.nodes, 1, points);
  return tree;
}

}  // namespace tessera
