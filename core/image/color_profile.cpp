#include "core/image/color_profile.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/base/chunks.hpp"
#include "core/base/numbers.hpp"
#include "core/image/color.hpp"
#include "core/image/pixels.hpp"

namespace tessera {
namespace {

using Levels = std::array<double, 256>;

template <class Curve>
Levels levels_of(const Curve& curve) {
  Levels levels{};
  for (int i = 0; i < 256; ++i) levels[i] = std::clamp(curve(i / 255.0), i == 0 ? 0 : levels[i - 1], 1.0);
  return levels;
}

double power_or_zero(double base, double exponent) { return base > 0 ? exact::pow(base, exponent) : 0; }

double icc_fraction(std::string_view bytes, std::size_t at) {
  return static_cast<std::int32_t>(unsigned_at(bytes, at)) / 65536.0;
}

/// Empty if there is none.
std::string_view icc_tag(std::string_view icc, std::string_view name) {
  constexpr std::size_t kHeaderBytes = 128;
  constexpr std::size_t kEntryBytes = 12;
  std::size_t left = unsigned_at(icc, kHeaderBytes);
  for (std::size_t at = kHeaderBytes + 4; left > 0 && at + kEntryBytes <= icc.size();
       at += kEntryBytes, --left) {
    if (icc.substr(at, 4) == name && unsigned_at(icc, at + 4) <= icc.size())
      return icc.substr(unsigned_at(icc, at + 4), unsigned_at(icc, at + 8));
  }
  return {};
}

/// ICC.1's curveType: an exponent, or a table.
std::optional<Levels> tabled_curve(std::string_view tag) {
  const std::size_t count = unsigned_at(tag, 8);
  if (12 + 2 * count > tag.size()) return {};
  const auto entry = [&](std::size_t i) { return unsigned_at(tag, 12 + 2 * i, 2); };
  return levels_of([&](double x) {
    if (count < 2) return count == 0 ? x : power_or_zero(x, entry(0) / 256.0);
    const double place = x * static_cast<double>(count - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(place), count - 2);
    return glm::mix(entry(below) / 65535.0, entry(below + 1) / 65535.0, place - static_cast<double>(below));
  });
}

/// ICC.1's parametricCurveType, with its letters.
std::optional<Levels> parametric_curve(std::string_view tag) {
  constexpr std::array<std::size_t, 5> kParameters{1, 3, 4, 5, 7};
  const std::size_t kind = unsigned_at(tag, 8, 2);
  if (kind >= kParameters.size() || 12 + 4 * kParameters[kind] > tag.size()) return {};
  std::array<double, 7> p{1, 1};
  for (std::size_t i = 0; i < kParameters[kind]; ++i) p[i] = icc_fraction(tag, 12 + 4 * i);
  const double g = p[0], a = p[1], b = p[2], c = p[3], d = p[4], e = p[5], f = p[6];
  if (!(g > 0 && g < 16)) return {};
  return levels_of([&](double x) {
    if (kind < 3) return power_or_zero(a * x + b, g) + c;
    return x >= d ? power_or_zero(a * x + b, g) + e : c * x + f;
  });
}

std::optional<ColorProfile> icc_profile(std::string_view icc) {
  // sRGB's primaries in XYZ, adapted to D50 as ICC profiles hold them.
  const Mat3 srgb{0.436066, 0.222488, 0.013916, 0.385147, 0.716873, 0.097076, 0.143066, 0.060608, 0.714096};
  ColorProfile profile;
  Mat3 to_xyz{0};
  for (int c = 0; c < 3; ++c) {
    const std::string channel(1, "rgb"[c]);
    const std::string_view primary = icc_tag(icc, channel + "XYZ");
    const std::string_view tag = icc_tag(icc, channel + "TRC");
    const std::optional<Levels> curve = tag.starts_with("curv")   ? tabled_curve(tag)
                                        : tag.starts_with("para") ? parametric_curve(tag)
                                                                  : std::nullopt;
    if (primary.size() < 20 || !curve) return {};
    profile.curves[c] = *curve;
    for (int k = 0; k < 3; ++k) to_xyz[c][k] = icc_fraction(primary, 8 + 4 * k);
  }
  profile.to_srgb = glm::inverse(srgb) * to_xyz;
  return profile;
}

// The code points of ITU-T H.273.
constexpr int kBt709 = 1, kBt2020 = 9, kDisplayP3 = 12;
constexpr int kGamma22 = 4, kLinear = 8, kSrgb = 13;

/// High dynamic range has no fixed meaning in sRGB.
std::optional<ColorProfile> cicp_profile(int primaries, int transfer, bool is_narrow) {
  const bool is_video = transfer == 1 || transfer == 6 || transfer == 14 || transfer == 15;
  if (primaries != kBt709 && primaries != kBt2020 && primaries != kDisplayP3) return {};
  if (!is_video && transfer != kGamma22 && transfer != kLinear && transfer != kSrgb) return {};
  ColorProfile profile;
  profile.curves.fill(levels_of([&](double x) {
    if (is_narrow) x = std::clamp((255 * x - 16) / 219, 0.0, 1.0);
    if (is_video) return x < 0.081 ? x / 4.5 : exact::pow((x + 0.099) / 1.099, 1 / 0.45);
    return transfer == kSrgb ? srgb_to_linear(x) : transfer == kLinear ? x : power_or_zero(x, 2.2);
  }));
  if (primaries == kDisplayP3)
    profile.to_srgb = {1.224940, -0.042057, -0.019638, -0.224940, 1.042057, -0.078636, 0, 0, 1.098274};
  if (primaries == kBt2020)
    profile.to_srgb = {1.660491,  -0.124550, -0.018151, -0.587641, 1.132900,
                       -0.100579, -0.072850, -0.008349, 1.118730};
  return profile;
}

bool is_near(const Mat3& one, const Mat3& other) {
  for (int c = 0; c < 3; ++c) {
    if (glm::distance(one[c], other[c]) > 0.02) return false;
  }
  return true;
}

}  // namespace

std::shared_ptr<const ColorProfile> profile_of(const ColorTags& tags) {
  const bool is_narrow = tags.cicp.size() == 4 && tags.cicp[3] == 0;
  const std::optional<ColorProfile> profile =
      tags.cicp.size() == 4                ? cicp_profile(tags.cicp[0], tags.cicp[1], is_narrow)
      : tags.is_linear && tags.icc.empty() ? cicp_profile(kBt709, kLinear, false)
                                           : icc_profile(tags.icc);
  if (!profile) return nullptr;
  const bool is_linear = std::abs(profile->curves[1][128] - 0.5) < 0.05;
  if (is_near(profile->to_srgb, Mat3(1)) && !is_linear && !is_narrow) return nullptr;
  // Some old sRGB profiles leave their primaries unadapted, so that their white is not white.
  if (glm::distance(profile->to_srgb * Vec3(1), Vec3(1)) > 0.05) return nullptr;
  if (std::abs(glm::determinant(profile->to_srgb)) < 1e-3) return nullptr;
  return std::make_shared<const ColorProfile>(*profile);
}

Image converted(Image image, const ColorProfile* from, const ColorProfile* to) {
  if (from == to) return image;
  ColorProfile srgb;
  srgb.curves.fill(levels_of(srgb_to_linear));
  const ColorProfile& source = from != nullptr ? *from : srgb;
  const ColorProfile& target = to != nullptr ? *to : srgb;
  if (source.curves == target.curves && source.to_srgb == target.to_srgb) return image;
  const Mat3 matrix = glm::inverse(target.to_srgb) * source.to_srgb;

  // The level that is nearest to each light, by its square root so that the darks are as fine as the lights.
  constexpr int kSteps = 8191;
  std::vector<std::array<std::uint8_t, 3>> nearest(kSteps + 1);
  for (int c = 0; c < 3; ++c) {
    const Levels& curve = target.curves[c];
    for (int step = 0, level = 0; step <= kSteps; ++step) {
      const double light = static_cast<double>(step) * step / (kSteps * kSteps);
      while (level < 255 && curve[level] + curve[level + 1] < 2 * light) ++level;
      nearest[step][c] = static_cast<std::uint8_t>(level);
    }
  }
  for_chunks(pixel_count(image), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      std::uint8_t* pixel = &image.rgba[4 * i];
      const Vec3 light =
          matrix * Vec3(source.curves[0][pixel[0]], source.curves[1][pixel[1]], source.curves[2][pixel[2]]);
      for (int c = 0; c < 3; ++c)
        pixel[c] = nearest[std::lround(std::sqrt(std::clamp(light[c], 0.0, 1.0)) * kSteps)][c];
    }
  });
  image.low_bytes.clear();
  return image;
}

Image converted_deep(Image image, const ColorProfile& from) {
  for_chunks(pixel_count(image), [&](std::size_t begin, std::size_t end) {
    for (std::size_t at = 4 * begin; at < 4 * end; at += 4) {
      Vec3 light(0);
      for (int c = 0; c < 3; ++c) {
        // The parabola through the three nearest of the curve's 256 levels.
        const double level = (image.rgba[at + c] << 8 | image.low_bytes[at + c]) / 257.0;
        const int middle = std::clamp(static_cast<int>(std::lround(level)), 1, 254);
        const double t = level - middle, *y = &from.curves[c][middle];
        light[c] = y[0] + t * (y[1] - y[-1]) / 2 + t * t * (y[1] - 2 * y[0] + y[-1]) / 2;
      }
      light = glm::clamp(from.to_srgb * light, 0.0, 1.0);
      for (int c = 0; c < 3; ++c) {
        const auto word = std::lround(linear_to_srgb(light[c]) * 65535);
        image.rgba[at + c] = static_cast<std::uint8_t>(word >> 8);
        image.low_bytes[at + c] = static_cast<std::uint8_t>(word & 0xff);
      }
    }
  });
  return image;
}

}  // namespace tessera
