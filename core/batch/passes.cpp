#include "core/batch/passes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "core/base/files.hpp"
#include "core/base/text.hpp"
#include "core/image/codecs.hpp"
#include "core/image/pixels.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// In the order of `Pass`.
constexpr std::array<std::string_view, 5> kPassNames{"depth", "distance", "uv", "normal", "id"};

/// Calls `color_of` with the channels of each pixel that something is drawn on. It returns sRGB from 0 to 1.
template <class ColorOf>
Image paint_pass(const FloatImage& values, const ColorOf& color_of) {
  Image view = blank_image(values.width, values.height);
  view.opaque = true;
  view.render_revision = kRenderRevision;
  for (std::size_t pixel = 0; pixel < pixel_count(view); ++pixel) {
    Vec3 value{0};
    for (int c = 0; c < values.channels; ++c) value[c] = values.values[pixel * values.channels + c];
    const Vec3 color = value == Vec3{0} ? value : color_of(value);
    for (int c = 0; c < 3; ++c) {
      view.rgba[4 * pixel + c] =
          color[c] > 0 ? static_cast<std::uint8_t>(std::lround(std::min(color[c], 1.0) * 255)) : 0;
    }
    view.rgba[4 * pixel + 3] = 255;
  }
  return view;
}

/// From white at the nearest pixel to dark grey at the farthest.
Image view_of_depths(const FloatImage& values) {
  double nearest = std::numeric_limits<double>::infinity();
  double farthest = -nearest;
  for (const double value : values.values) {
    if (value == 0 || !std::isfinite(value)) continue;
    nearest = std::min(nearest, value);
    farthest = std::max(farthest, value);
  }
  // Spreading a range that is mere rounding would show a flat face as noise.
  const double range = std::max(farthest - nearest, 1e-4 * std::abs(farthest));
  return paint_pass(values, [&](Vec3 value) { return Vec3{1 - 0.85 * (value.x - nearest) / range}; });
}

/// Steps of the golden ratio round the colour wheel keep near numbers far apart.
Vec3 color_of_id(double id) {
  const double hue = glm::fract(id * 0.6180339887498949);
  const Vec3 pure = glm::abs(glm::fract(hue + Vec3{0, 2, 1} / 3.0) * 6.0 - 3.0) - 1.0;
  return 0.25 + 0.7 * glm::clamp(pure, 0.0, 1.0);
}

}  // namespace

PassRequest parse_pass(std::string_view text) {
  const std::size_t equals = text.find('=');
  const auto* name = std::find(kPassNames.begin(), kPassNames.end(), lower_case(text.substr(0, equals)));
  if (equals == std::string_view::npos || name == kPassNames.end()) {
    throw Error("--pass", fmt::format("expected NAME=FILE, not \"{}\"; the names are {}", text,
                                      fmt::join(kPassNames, ", ")));
  }
  PassRequest request{.pass = static_cast<Pass>(name - kPassNames.begin()),
                      .files = std::string(text.substr(equals + 1))};
  const std::string extension = lower_case_extension(request.files);
  if (extension == ".exr") {
    request.format = PassFormat::kExr;
  } else if (extension == ".png") {
    request.format = PassFormat::kPng;
  } else if (extension != ".pfm") {
    throw Error("--pass", fmt::format("\"{}\" must end in .pfm, .exr or .png", request.files));
  }
  return request;
}

std::string_view pass_name(Pass pass) { return kPassNames[static_cast<int>(pass)]; }

Image view_of_pass(Pass pass, const FloatImage& values) {
  const auto wrapped = [](double value) { return value == 1 ? value : glm::fract(value); };
  switch (pass) {
    case Pass::kUv:
      return paint_pass(values, [&](Vec3 uv) { return Vec3{wrapped(uv.x), wrapped(uv.y), uv.z}; });
    case Pass::kNormal:
      return paint_pass(values, [](Vec3 normal) { return 0.5 + 0.5 * normal; });
    case Pass::kId:
      return paint_pass(values, [](Vec3 id) { return color_of_id(id.x); });
    case Pass::kDepth:
    case Pass::kDistance:
      break;
  }
  return view_of_depths(values);
}

std::string encode_pass(const PassRequest& request, const FloatImage& values, double pixel_aspect) {
  if (request.format == PassFormat::kPfm) return encode_pfm(values);
  if (request.format == PassFormat::kExr) return encode_exr(values, pixel_aspect);
  std::string file;
  encode_image(view_of_pass(request.pass, values), ImageFormat::kPng, file, pixel_aspect);
  return file;
}

}  // namespace tessera
