#include "core/compare/screening.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "core/compare/perception.hpp"

namespace tessera {
namespace {

// Four pixels, one to a lane. A comparison gives -1 where it holds and 0 elsewhere.
using FourInts = std::int32_t __attribute__((vector_size(16)));
using FourFloats = float __attribute__((vector_size(16)));

/// A distance in floats errs by far less than this share.
constexpr double kDoubt = 1e-3;

FourInts four_of(Mark mark) { return FourInts{mark, mark, mark, mark}; }
FourFloats as_floats(FourInts values) { return __builtin_convertvector(values, FourFloats); }
FourFloats larger(FourFloats a, FourFloats b) { return a > b ? a : b; }

}  // namespace

Screening screen_pixels(const std::uint8_t* expected, const std::uint8_t* actual, const Leeway& leeway,
                        std::span<std::int32_t, kMostScreened> marks, int count) {
  const auto squared_tolerance = static_cast<float>(leeway.tolerance * leeway.tolerance);
  const double limit = leeway.threshold ? squared_distance_at(*leeway.threshold) : -1;
  const auto surely_under = static_cast<float>(limit * (1 - kDoubt));
  const auto surely_over = static_cast<float>(limit * (1 + kDoubt));
  const FourInts if_over = four_of(leeway.ignore_antialiasing ? kUnsure : kDifferent);
  const FourInts if_translucent = leeway.threshold ? four_of(kUnsure) : if_over;

  FourInts sum{};
  FourFloats largest{};
  const auto screen_four = [&](int first, std::size_t bytes) __attribute__((always_inline)) {
    FourInts a{};
    FourInts b{};
    std::memcpy(&a, expected + 4 * first, bytes);
    std::memcpy(&b, actual + 4 * first, bytes);
    const auto channel = [](FourInts pixels, int index) { return pixels >> (8 * index) & 255; };
    const FourInts has_color = (channel(a, 3) != 0) & (channel(b, 3) != 0);
    const FourFloats red = as_floats((channel(a, 0) - channel(b, 0)) & has_color);
    const FourFloats green = as_floats((channel(a, 1) - channel(b, 1)) & has_color);
    const FourFloats blue = as_floats((channel(a, 2) - channel(b, 2)) & has_color);
    const FourFloats alpha = as_floats(channel(a, 3) - channel(b, 3));

    const FourFloats worst = larger(larger(red * red, green * green), larger(blue * blue, alpha * alpha));
    largest = larger(largest, worst);
    sum += __builtin_convertvector(red * red + green * green + blue * blue + alpha * alpha, FourInts);

    const FourFloats distance = squared_distance<float>(red, green, blue);
    FourInts mark = distance > surely_over    ? if_over
                    : distance < surely_under ? four_of(kExcused)
                                              : four_of(kUnsure);
    mark = channel(a & b, 3) == 255 ? mark : if_translucent;
    mark = (worst > squared_tolerance ? mark : four_of(kExcused)) & (worst > 0);
    std::memcpy(&marks[first], &mark, sizeof mark);
  };
  int done = 0;
  for (; done + 4 <= count; done += 4) screen_four(done, 16);
  if (done < count) screen_four(done, std::size_t{4} * (count - done));

  return {sum[0] + sum[1] + sum[2] + sum[3],
          static_cast<int>(std::sqrt(std::max({largest[0], largest[1], largest[2], largest[3]})))};
}

}  // namespace tessera
