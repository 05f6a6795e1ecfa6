#include <gtest/gtest.h>
#include <random>
#include "core/path/subframe_sums.hpp"

namespace tessera {
namespace {

TEST(SubframeSums, GiveTheTrueSumInWhateverOrderPathsArrive) {
  std::mt19937 random(1);
  std::vector<float> values(200);
  double exact = 0;
  for (float& value : values)
    exact += value = std::exp2(std::uniform_real_distribution<float>(-12, 4)(random));
  std::vector<std::pair<float, float>> results;
  for (int order = 0; order < 20; ++order) {
    std::ranges::shuffle(values, random);
    SubframeSums sums;
    sums.start(3);
    for (const float value : values) {
      sums.add_light(kGlossySignal, 5, Float3(value));
      sums.add_guide(kGlossySignal, 5, {.depth = -value});
    }
    TileSignals signals;
    sums.finish(signals, kTilePixels);
    results.emplace_back(signals.lights[kGlossySignal][5].light.g, signals.guides[kGlossySignal][5].depth);
    EXPECT_EQ(results.back(), results.front());
  }
  EXPECT_NEAR(results[0].first / exact, 1, 1e-6);
  EXPECT_NEAR(results[0].second / exact, -1, 1e-6);
}

}  // namespace

}  // namespace tessera
