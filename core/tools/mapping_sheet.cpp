#include "core/tools/mapping_sheet.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/tools/sheet.hpp"
#include "core/tools/warp.hpp"

namespace tessera {
namespace {

// In pixels.
constexpr int kPanelSide = 448;
constexpr int kGap = 16;
constexpr int kEm = 20;
constexpr int kHeadingEm = 26;
constexpr int kLine = kEm + 8;
constexpr int kHeading = kHeadingEm + 10;
constexpr int kSheetWidth = 4 * kPanelSide + 5 * kGap;
constexpr int kScaleWidth = 2 * kPanelSide + kGap;

constexpr Sheet::Ink kPaper{250, 250, 250};
constexpr Sheet::Ink kText{24, 26, 32};
constexpr Sheet::Ink kNoTexture{216, 218, 222};

/// Gets lighter all the way from 0 to 1, so that it also reads in grey and without seeing red from green.
Sheet::Ink heat_of(double share) {
  constexpr std::array<std::array<double, 3>, 5> kStops{
      {{12, 12, 40}, {84, 28, 124}, {188, 56, 92}, {246, 140, 32}, {252, 244, 150}}};
  const double place = std::clamp(share, 0.0, 1.0) * (kStops.size() - 1);
  const std::size_t stop = std::min(static_cast<std::size_t>(place), kStops.size() - 2);
  const double part = place - static_cast<double>(stop);
  Sheet::Ink ink{};
  for (std::size_t c = 0; c < 3; ++c)
    ink[c] = static_cast<std::uint8_t>(std::round(glm::mix(kStops[stop][c], kStops[stop + 1][c], part)));
  return ink;
}

/// A round number of texels between ticks, and the ticks that it takes to reach the worst error.
struct HeatScale {
  explicit HeatScale(double worst) {
    constexpr int kMostSteps = 8;
    // The scale is never under one texel, or rounding errors would glow.
    worst = std::max(worst, 1.0);
    for (int i = 0; step * kMostSteps < worst; ++i) step *= i % 3 == 0 ? 2.5 : 2;
    steps = static_cast<int>(std::ceil(worst / step));
  }
  double top() const { return step * steps; }

  double step = 0.2;
  int steps = 0;
};

Image heat_map(const FloatImage& errors, const HeatScale& scale) {
  Sheet map({errors.width, errors.height}, kNoTexture);
  for (int y = 0; y < errors.height; ++y) {
    for (int x = 0; x < errors.width; ++x) {
      const float error = errors.values[static_cast<std::size_t>(y) * errors.width + x];
      if (error >= 0) map.fill({x, y}, {1, 1}, heat_of(error / scale.top()));
    }
  }
  return std::move(map.image());
}

void draw_panel(Sheet& sheet, Image picture, Vec2 at, Vec2 size, SimdLevel level) {
  const Quad2 corners{at, at + Vec2(size.x, 0), at + size, at + Vec2(0, size.y)};
  sheet.image() = warp_onto(std::move(picture), corners, std::move(sheet.image()), {.simd = level});
}

void draw_scale(Sheet& sheet, glm::ivec2 at, const HeatScale& scale) {
  constexpr int kBarHeight = 20;
  constexpr int kTickHeight = 6;
  for (int x = 0; x < kScaleWidth; ++x)
    sheet.fill(at + glm::ivec2(x, 0), {1, kBarHeight}, heat_of(x / (kScaleWidth - 1.0)));
  for (int tick = 0; tick <= scale.steps; ++tick) {
    const glm::ivec2 foot = at + glm::ivec2(tick * (kScaleWidth - 2) / scale.steps, kBarHeight);
    const std::string label = fmt::format("{:g}", tick * scale.step);
    sheet.fill(foot, {2, kTickHeight}, kText);
    sheet.write(foot + glm::ivec2(2 - Sheet::width_of(label, kEm) / 2, kTickHeight + 4), label, kEm, kText);
  }
  const glm::ivec2 key = at + glm::ivec2(kScaleWidth + 2 * kGap, 0);
  sheet.fill(key, glm::ivec2(kBarHeight), kNoTexture);
  sheet.write(key + glm::ivec2(kBarHeight + 10, -2), "no texture", kEm, kText);
}

}  // namespace

Image draw_mapping_sheet(const MappingStudy& study, const std::string& title, SimdLevel level) {
  const Vec2 full_size(study.trials[0].picture.width, study.trials[0].picture.height);
  const glm::ivec2 panel =
      glm::max(glm::round(full_size * (kPanelSide / std::max(full_size.x, full_size.y))), 1.0);
  const HeatScale scale(std::ranges::max_element(study.trials, {}, &MappingTrial::worst_error)->worst_error);

  const int names_top = kGap + kLine + kGap / 2;
  const int pictures_top = names_top + kHeading;
  const int maps_top = pictures_top + panel.y + kGap / 2;
  const int figures_top = maps_top + panel.y + kGap / 2;
  const int scale_top = figures_top + kLine + kGap;
  const int note_top = scale_top + 3 * kLine + kGap;
  Sheet sheet({kSheetWidth, note_top + kLine + kGap / 2}, kPaper);

  sheet.write({kGap, kGap}, title, kEm, kText);
  for (int index = 0; index < 4; ++index) {
    const MappingTrial& trial = study.trials[index];
    const int left = kGap + index * (kPanelSide + kGap);
    sheet.write({left, names_top}, std::string(kMappingWords[index].word), kHeadingEm, kText);
    draw_panel(sheet, trial.picture, {left, pictures_top}, panel, level);
    draw_panel(sheet, heat_map(trial.errors, scale), {left, maps_top}, panel, level);
    sheet.write({left, figures_top},
                index == 0
                    ? "the reference"
                    : fmt::format("mean {:.2f}, worst {:.2f} texels", trial.mean_error, trial.worst_error),
                kEm, kText);
  }
  sheet.write({kGap, scale_top}, "Distance from screen-to-plane, in texels", kEm, kText);
  draw_scale(sheet, {kGap, scale_top + kLine}, scale);
  sheet.write({kGap, note_top}, describe(study.raw_forward), kEm, kText);
  return std::move(sheet.image());
}

std::string describe(const RawForward& counts) {
  if (counts.pixels == 0)
    return "Raw forward mapping does not apply: no textured four-cornered face suits it.";
  const auto percent = [&](std::int64_t count) {
    return 100 * static_cast<double>(count) / static_cast<double>(counts.pixels);
  };
  return fmt::format(
      "Raw forward mapping, one point per {}: {:.1f}% of pixels are holes and {:.1f}% are overdrawn.",
      !counts.sent_cells   ? "texel"
      : counts.sent_texels ? "texel or cell"
                           : "checker cell",
      percent(counts.holes), percent(counts.overdrawn));
}

}  // namespace tessera
