#if defined(TESSERA_DENOISE_NETWORK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_DENOISE_NETWORK_INL
#undef TESSERA_DENOISE_NETWORK_INL
#else
#define TESSERA_DENOISE_NETWORK_INL
#endif

// A small U-Net (Ronneberger and others) in 16-bit integers with 32-bit sums, which every level computes
// alike.

#include <tbb/parallel_for.h>

#include "core/denoise/network.hpp"
#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Adds the products of the low halves and of the high halves.
HWY_INLINE Ints add_products(Ints a, Ints b, Ints sum) {
#if HWY_TARGET == HWY_SCALAR
  const auto product = [&](int shift) {
    return static_cast<std::uint32_t>(static_cast<std::int16_t>(a.raw >> shift) *
                                      static_cast<std::int16_t>(b.raw >> shift));
  };
  return splat(static_cast<std::int32_t>(product(0) + product(16) + static_cast<std::uint32_t>(sum.raw)));
#else
  const hn::Repartition<std::int16_t, IntTag> halves;
  Ints other = splat(0);
  const Ints some = hn::ReorderWidenMulAccumulate(IntTag(), hn::BitCast(halves, a), hn::BitCast(halves, b),
                                                  splat(0), other);
  return sum + hn::RearrangeToOddPlusEven(some, other);
#endif
}

HWY_INLINE Ints packed_pair(Ints low, Ints high) { return (low & 0xffff) | hn::ShiftLeft<16>(high); }

/// Calls `take(x, y, output, sums, present)` for each block of outputs of each vector that has a pixel in the
/// mask.
template <class Take>
void convolve(const Layer& layer, const Activations& input, const Activations& mask, const Take& take) {
  tbb::parallel_for(0, input.height, [&](int y) HWY_ATTR {
    for (int x = 0; x < input.width; x += kLanes) {
      const Ints present = load(mask.row(y, 0) + x);
      if (all(equal(present, splat(0)))) continue;
      const std::int32_t* weights = layer.words + layer.outputs;
      for (int output = 0; output < layer.outputs; output += Layer::kBlock) {
        // Named one by one, so that they stay in registers.
        const auto bias = [&](int k) HWY_ATTR { return splat(layer.words[output + k]); };
        Ints a = bias(0), b = bias(1), c = bias(2), d = bias(3), e = bias(4), f = bias(5), g = bias(6),
             h = bias(7);
        for (int dy = -layer.radius; dy <= layer.radius; ++dy) {
          for (int pair = 0; pair < layer.inputs / 2; ++pair) {
            const std::int32_t* row = input.row(y + dy, pair) + x;
            for (int dx = -layer.radius; dx <= layer.radius; ++dx, weights += Layer::kBlock) {
              const Ints value = load(row + dx);
              const auto add = [&](int k, Ints sum)
                                   HWY_ATTR { return add_products(value, splat(weights[k]), sum); };
              a = add(0, a), b = add(1, b), c = add(2, c), d = add(3, d);
              e = add(4, e), f = add(5, f), g = add(6, g), h = add(7, h);
            }
          }
        }
        const Ints sums[] = {a, b, c, d, e, f, g, h};
        take(x, y, output, sums, present);
      }
    }
  });
}

/// Convolves, and holds the result from 0 to below 16. It goes to the channels of `output` from `first` on.
inline void apply_layer(const Layer& layer, const Activations& input, const Activations& mask,
                        Activations& output, int first) {
  convolve(layer, input, mask, [&](int x, int y, int channel, const Ints* sums, Ints present) HWY_ATTR {
    const auto held = [](Ints sum) HWY_ATTR {
      const Ints rounded = hn::ShiftRight<1>(hn::ShiftRight<kWeightBits - 1>(sum) + 1);
      return hn::Min(hn::Max(rounded, splat(0)), splat((16 << kActivationBits) - 1));
    };
    for (int k = 0; k < Layer::kBlock; k += 2)
      store(output.row(y, (first + channel + k) / 2) + x,
            packed_pair(held(sums[k]), held(sums[k + 1])) & present);
  });
}

inline Activations applied(const Layer& layer, const Activations& input, const Activations& mask) {
  Activations output(input.width, input.height, layer.outputs);
  apply_layer(layer, input, mask, output, 0);
  return output;
}

/// What the sizes from `level` down make of the size above, for adding to it.
inline Activations coarser_view(const Network& network, int level, const Activations& above,
                                const Activations& mask_above) {
  const Activations mask = pooled_mask(mask_above);
  const auto layer = [&](int index) -> const Layer& { return network.layers[index]; };
  Activations own = applied(layer(2 * level), applied(layer(2 * level - 1), pooled(above), mask), mask);
  if (level == 3) return own;
  add_enlarged(coarser_view(network, level + 1, own, mask), mask, own);
  return applied(layer(9 - level), own, mask);
}

/// `features` has room for 16 more channels. Returns the network's outputs as floats.
inline std::vector<Plane> run_network(const Network& network, Activations& features,
                                      const Activations& mask) {
  {
    Activations own = applied(network.layers[0], features, mask);
    add_enlarged(coarser_view(network, 1, own, mask), mask, own);
    apply_layer(network.layers[9], own, mask, features, Network::kFeatures);
  }
  std::vector<Plane> outputs(network.layers[10].outputs);
  tbb::parallel_for(std::size_t{0}, outputs.size(), [&](std::size_t k) {
    outputs[k] = {features.width, features.height};
  });
  convolve(network.layers[10], features, mask,
           [&](int x, int y, int channel, const Ints* sums, Ints present) HWY_ATTR {
             for (int k = 0; k < Layer::kBlock; ++k)
               store(&outputs[channel + k](x, y),
                     to_floats(sums[k] & present) * (1.0F / (1 << (kActivationBits + kWeightBits))));
           });
  return outputs;
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
