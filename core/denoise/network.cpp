#include "core/denoise/network.hpp"

#include <tbb/parallel_for.h>

namespace tessera {
namespace {

constexpr std::uint32_t kWeightWords[] = {
#include "core/denoise/weights.inc"
};

Network unpacked_network() {
  Network network{{{{Network::kFeatures, 16, 1},
                    {16, 24, 1},
                    {24, 24, 1},
                    {24, 32, 1},
                    {32, 32, 1},
                    {32, 32, 1},
                    {32, 32, 1},
                    {32, 24, 1},
                    {24, 16, 1},
                    {16, 16, 1},
                    {Network::kFeatures + 16, 16, 0}}},
                  {}};
  const auto* word = reinterpret_cast<const std::int32_t*>(kWeightWords);
  for (Layer& layer : network.layers) {
    layer.words = word;
    const int side = 2 * layer.radius + 1, count = layer.outputs * (1 + side * side * layer.inputs / 2);
    word += count;
  }
  for (auto& round : network.strictness) {
    for (float& value : round) value = static_cast<float>(*word++) / (1 << (kActivationBits + kWeightBits));
  }
  return network;
}

template <class Join>
Activations halved(const Activations& fine, const Join& join) {
  Activations coarse((fine.width + 1) / 2, (fine.height + 1) / 2, 2 * fine.pairs);
  tbb::parallel_for(0, coarse.height, [&](int y) {
    for (int pair = 0; pair < fine.pairs; ++pair) {
      const std::int32_t *upper = fine.row(2 * y, pair), *lower = fine.row(2 * y + 1, pair);
      std::int32_t* out = coarse.row(y, pair);
      for (std::ptrdiff_t x = 0; x < coarse.width; ++x)
        out[x] = join(upper[2 * x], upper[2 * x + 1], lower[2 * x], lower[2 * x + 1]);
    }
  });
  return coarse;
}

}  // namespace

const Network& trained_network() {
  static const Network network = unpacked_network();
  return network;
}

Activations pooled(const Activations& fine) {
  // Each half has 14 bits, so no sum carries into the other.
  return halved(fine, [](std::uint32_t a, std::uint32_t b, std::uint32_t c, std::uint32_t d) {
    return static_cast<std::int32_t>((a + b + c + d + 0x20002) >> 2 & 0x3fff3fff);
  });
}

Activations pooled_mask(const Activations& fine) {
  return halved(fine,
                [](std::int32_t a, std::int32_t b, std::int32_t c, std::int32_t d) { return a | b | c | d; });
}

void add_enlarged(const Activations& coarse, const Activations& mask, Activations& fine) {
  tbb::parallel_for(0, fine.height, [&](int y) {
    const std::int32_t* present = mask.row(y, 0);
    for (int pair = 0; pair < fine.pairs; ++pair) {
      const std::int32_t* from = coarse.row(y / 2, pair);
      std::int32_t* to = fine.row(y, pair);
      for (int x = 0, width = fine.width; x < width; ++x) to[x] += from[x / 2] & present[x];
    }
  });
}

}  // namespace tessera
