#include "core/batch/passes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>

#include "core/base/files.hpp"
#include "core/base/text.hpp"
#include "core/image/codecs.hpp"
#include "core/image/color.hpp"
#include "core/image/pixels.hpp"
#include "core/image/png.hpp"
#include "core/math/elementary.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Calls `color_of` with the channels of each pixel that something is drawn on. It returns sRGB from 0 to 1.
template <class ColorOf>
Image paint_pass(const FloatImage& values, const ColorOf& color_of, bool sixteen_bits = false) {
  Image view = blank_image(values.width, values.height);
  if (sixteen_bits) view.low_bytes.assign(view.rgba.size(), 255);
  view.opaque = true;
  view.render_revision = kRenderRevision;
  for (std::size_t pixel = 0; pixel < pixel_count(view); ++pixel) {
    Vec3 value{0};
    for (int c = 0; c < values.channels; ++c) value[c] = values.values[pixel * values.channels + c];
    const Vec3 color = value == Vec3{0} ? value : color_of(value);
    for (int c = 0; c < 3; ++c) {
      const long level =
          color[c] > 0 ? std::lround(std::min(color[c], 1.0) * (sixteen_bits ? 65535 : 255)) : 0;
      view.rgba[4 * pixel + c] = static_cast<std::uint8_t>(sixteen_bits ? level >> 8 : level);
      if (sixteen_bits) view.low_bytes[4 * pixel + c] = static_cast<std::uint8_t>(level);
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

Vec3 pure_hue(double turns) {
  return glm::clamp(glm::abs(glm::fract(turns + Vec3{0, 2, 1} / 3.0) * 6.0 - 3.0) - 1.0, 0.0, 1.0);
}

/// Steps of the golden ratio round the colour wheel keep near numbers far apart.
Vec3 color_of_id(double id) { return 0.25 + 0.7 * pure_hue(glm::fract(id * 0.6180339887498949)); }

/// The direction is the hue, and the speed the brightness, which is full at the fastest pixel.
Image view_of_motion(const FloatImage& values, bool sixteen_bits) {
  double fastest = 1e-6;
  for (std::size_t i = 0; i < values.values.size(); i += 2)
    fastest = std::max(fastest, glm::length(Vec2(values.values[i], values.values[i + 1])));
  return paint_pass(
      values,
      [&](Vec3 step) {
        return pure_hue(exact::atan2_degrees(step.y, step.x) / 360) * glm::length(step) / fastest;
      },
      sixteen_bits);
}

/// PFM and EXR's viewers know one channel or three.
FloatImage with_three_channels(const FloatImage& values) {
  FloatImage padded{values.width, values.height, 3};
  for (std::size_t i = 0; i < values.values.size(); i += 2)
    padded.values.insert(padded.values.end(), {values.values[i], values.values[i + 1], 0});
  return padded;
}

/// Version 1.0 of NumPy's format, whose header ends on a multiple of 64 bytes.
std::string encode_npy(const FloatImage& values, bool as_integers) {
  std::string header = fmt::format("{{'descr': '<{}4', 'fortran_order': False, 'shape': ({}, {}{}), }}",
                                   as_integers ? 'i' : 'f', values.height, values.width,
                                   values.channels == 1 ? "" : fmt::format(", {}", values.channels));
  header.resize(117, ' ');
  std::string file = std::string("\x93NUMPY\1\0\x76\0", 10) + header + '\n';
  const std::size_t start = file.size();
  file.append(reinterpret_cast<const char*>(values.values.data()), 4 * values.values.size());
  for (std::size_t i = 0; as_integers && i < values.values.size(); ++i) {
    const auto whole = static_cast<std::int32_t>(values.values[i]);
    std::memcpy(&file[start + 4 * i], &whole, 4);
  }
  return file;
}

/// A length in thousandths, or a number. One that does not fit gets the nearest that does.
std::string encode_numbers(const PassRequest& request, const FloatImage& values, double pixel_aspect,
                           Warnings& warnings) {
  const double scale = channel_of(request.pass).kind == Channel::kNumber ? 1 : 1000;
  std::vector<std::uint16_t> levels(values.values.size());
  bool all_fit = true;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    if (values.values[i] == 0) continue;
    const double level = std::floor(values.values[i] * scale + 0.5);
    // Zero stands for nothing.
    levels[i] = static_cast<std::uint16_t>(std::clamp(level, 1.0, 65535.0));
    all_fit &= levels[i] == level;
  }
  if (!all_fit) {
    warnings.add(
        "--pass",
        fmt::format("some values of {} do not fit a 16-bit PNG, which holds {} to {}; write .npy or .exr",
                    request.text(), 1 / scale, 65535 / scale));
  }
  return encode_grey_png(values.width, levels, density_of(pixel_aspect));
}

}  // namespace

std::string PassName::text() const {
  return std::string(channel_of(pass).word) + (channel_of(pass).selects ? ":" + selector : "");
}

FilmChannel PassName::channel_in(const Scene& scene) const {
  if (pass == Pass::kShadow && !scene.has_ground())
    throw Error("--pass shadow", "the scene has no ground to catch one; add --ground");
  return {pass, channel_of(pass).selects ? scene.select(selector, "--pass " + printable_text(text()))
                                         : Selection()};
}

std::string pass_names() {
  std::vector<std::string> names;
  for (const Channel& row : channels()) names.push_back(PassName{row.value, "NAME"}.text());
  return fmt::format("{}", fmt::join(names, ", "));
}

std::optional<PassName> pass_named(std::string_view name) {
  const std::size_t colon = std::min(name.find(':'), name.size());
  const auto row = std::ranges::find(channels(), lower_case(name.substr(0, colon)), &Channel::word);
  if (row == channels().end() || (row->selects ? colon + 1 >= name.size() : colon < name.size())) return {};
  return PassName{row->value, std::string(name.substr(std::min(colon + 1, name.size())))};
}

PassRequest parse_pass(std::string_view text) {
  const std::size_t equals = text.find('=');
  const std::optional<PassName> name = pass_named(text.substr(0, equals));
  if (equals == std::string_view::npos || !name)
    throw Error("--pass",
                fmt::format("expected NAME=FILE, not \"{}\"; the names are {}", text, pass_names()));
  PassRequest request{*name, PassFormat::kPfm, std::string(text.substr(equals + 1))};
  const std::string extension = lower_case_extension(request.files);
  if (extension == ".exr") {
    request.format = PassFormat::kExr;
  } else if (extension == ".png") {
    request.format = PassFormat::kPng;
  } else if (extension == ".npy") {
    request.format = PassFormat::kNpy;
  } else if (extension != ".pfm") {
    throw Error("--pass", fmt::format("\"{}\" must end in .npy, .pfm, .exr or .png", request.files));
  }
  return request;
}

Image view_of_pass(Pass pass, const FloatImage& values, bool sixteen_bits) {
  const auto wrapped = [](double value) { return value == 1 ? value : glm::fract(value); };
  switch (channel_of(pass).kind) {
    case Channel::kShare:
      return paint_pass(
          values, [](Vec3 share) { return Vec3(share.x); }, sixteen_bits);
    case Channel::kTexturePoint:
      return paint_pass(
          values,
          [&](Vec3 uv) {
            return Vec3{wrapped(uv.x), wrapped(uv.y), uv.z};
          },
          sixteen_bits);
    case Channel::kDirection:
      return paint_pass(
          values, [](Vec3 normal) { return 0.5 + 0.5 * normal; }, sixteen_bits);
    case Channel::kColor:
      return paint_pass(
          values,
          [](Vec3 light) {
            return Vec3(linear_to_srgb(light.r), linear_to_srgb(light.g), linear_to_srgb(light.b));
          },
          sixteen_bits);
    case Channel::kNumber:
      return paint_pass(values, [](Vec3 id) { return color_of_id(id.x); });
    case Channel::kMotion:
      return view_of_motion(values, sixteen_bits);
    case Channel::kLength:
      break;
  }
  return view_of_depths(values);
}

std::string encode_pass(const PassRequest& request, const FloatImage& values, double pixel_aspect,
                        Warnings& warnings) {
  const Channel::Kind kind = channel_of(request.pass).kind;
  if (request.format == PassFormat::kNpy) return encode_npy(values, kind == Channel::kNumber);
  if (request.format != PassFormat::kPng && values.channels == 2)
    return encode_pass(request, with_three_channels(values), pixel_aspect, warnings);
  if (request.format == PassFormat::kPfm) return encode_pfm(values);
  if (request.format == PassFormat::kExr) return encode_exr(values, pixel_aspect);
  if (request.sixteen_bits && (kind == Channel::kLength || kind == Channel::kNumber))
    return encode_numbers(request, values, pixel_aspect, warnings);
  std::string file;
  encode_image(view_of_pass(request.pass, values, request.sixteen_bits), ImageFormat::kPng, file,
               pixel_aspect);
  return file;
}

}  // namespace tessera
