#include "core/scene/figures/colorbar.hpp"

#include <algorithm>
#include <cmath>

namespace tessera {

std::vector<double> round_ticks(double low, double high) {
  const double span = high - low;
  if (!(span > 1e-12 * std::max(std::abs(low), std::abs(high))) || span < 1e-30) return {low};
  double power = 1;
  while (power > span / 70) power /= 10;
  while (power * 10 <= span / 7) power *= 10;
  double step = 10 * power;
  for (const double factor : {5, 2, 1}) {
    if (span / (factor * power) <= 7.000001) step = factor * power;
  }
  std::vector<double> ticks;
  for (auto i = static_cast<std::int64_t>(std::ceil(low / step - 1e-6));
       static_cast<double>(i) <= high / step + 1e-6; ++i)
    ticks.push_back(static_cast<double>(i) * step);
  return ticks;
}

double draw_colorbar(Sketch& sketch, const ColorMap& map, Vec2 range, std::string_view title, double right,
                     Vec2 picture, double size) {
  constexpr int kBands = 128;
  const std::vector<double> ticks = round_ticks(std::min(range.x, range.y), std::max(range.x, range.y));
  // As many digits as tell each tick from the next.
  int digits = 3;
  const double most = std::max(std::abs(range.x), std::abs(range.y));
  for (double reach = 100 * std::abs(range.y - range.x); reach < 100 * most && digits < 15; reach *= 10)
    ++digits;
  double width = 0;
  for (const double tick : ticks)
    width = std::max(width, sketch.extent_of(legible_number(tick, digits), size).x);
  // Room for the usual ticks, so that a range that changes does not move the bar.
  const double bar_right = std::round(right - std::max(width, 2.6 * size) - 0.7 * size),
               bar_left = bar_right - std::round(1.1 * size);
  const double top = std::round(0.22 * picture.y), bottom = std::round(0.82 * picture.y);
  const auto height_of = [&](double share) { return bottom + share * (top - bottom); };
  sketch.rectangle({bar_left - 1, top - 1}, {bar_right + 1, bottom + 1}, sketch.ink());
  sketch.gradient({bar_left, bottom}, {bar_right, top}, kBands,
                  [&](double share) { return map.color_at(share); });
  for (const double tick : ticks) {
    const double y = height_of(range.x != range.y ? (tick - range.x) / (range.y - range.x) : 0.5);
    sketch.line({bar_right, y}, {bar_right + 0.4 * size, y}, std::max(size / 14, 1.0), sketch.ink());
    sketch.text(legible_number(tick, digits), {bar_right + 0.7 * size, y}, size, Align::kLeft, sketch.ink());
  }
  const double title_left = std::min(bar_left, right - sketch.extent_of(title, size).x);
  sketch.text(title, {title_left, top - 1.6 * size}, size, Align::kLeft, sketch.ink());
  return title_left;
}

}  // namespace tessera
