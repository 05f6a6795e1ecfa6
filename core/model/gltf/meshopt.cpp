#include "core/model/gltf/meshopt.hpp"

#include <fmt/core.h>
#include <meshoptimizer.h>

#include <cmath>
#include <cstring>
#include <numbers>

#include "core/math/transform.hpp"
#include "core/model/binary.hpp"

namespace tessera::gltf {
namespace {

// The library's filters round differently with each instruction set, so these follow the specification.

template <class Number>
std::array<Number, 4> four_at(const char* at) {
  std::array<Number, 4> numbers{};
  std::memcpy(numbers.data(), at, sizeof numbers);
  return numbers;
}

/// A unit vector from its point on an octahedron. The third number stands for 1.
template <class Number>
void unfold_octahedral(char* at) {
  std::array<Number, 4> numbers = four_at<Number>(at);
  Vec3 vector(numbers[0], numbers[1], numbers[2] - std::abs(numbers[0]) - std::abs(numbers[1]));
  for (int k = 0; k < 2; ++k) vector[k] += std::min(vector.z, 0.0) * (vector[k] < 0 ? -1 : 1);
  vector = unit_or_zero(vector) * static_cast<double>(std::numeric_limits<Number>::max());
  for (int k = 0; k < 3; ++k) numbers[k] = static_cast<Number>(std::lround(vector[k]));
  std::memcpy(at, numbers.data(), sizeof numbers);
}

/// The fourth number holds the scale, and in two bits which component was left out as the largest.
void complete_quaternion(char* at) {
  const std::array<std::int16_t, 4> stored = four_at<std::int16_t>(at);
  const Vec3 rest = Vec3(stored[0], stored[1], stored[2]) / (std::numbers::sqrt2 * (stored[3] | 3));
  const Vec4 whole(std::sqrt(std::max(1 - glm::dot(rest, rest), 0.0)), rest);
  std::array<std::int16_t, 4> numbers{};
  for (int k = 0; k < 4; ++k)
    numbers[(stored[3] + k) & 3] =
        static_cast<std::int16_t>(std::lround(std::clamp(whole[k], -1.0, 1.0) * 32767));
  std::memcpy(at, numbers.data(), sizeof numbers);
}

/// A float from an exponent of 8 bits and a mantissa of 24, both signed.
void expand_exponential(char* at) {
  const auto word = load_number<std::int32_t>(at);
  const float value = std::ldexp(static_cast<float>(word << 8 >> 8), word >> 24);
  std::memcpy(at, &value, sizeof value);
}

/// RGBA from YCoCg. The highest bit of the fourth number tells how many bits all of them have.
template <class Number>
void convert_color(char* at) {
  std::array<Number, 4> numbers = four_at<Number>(at);
  const auto chroma = four_at<std::make_signed_t<Number>>(at);
  const int full = std::max((1 << std::bit_width(numbers[3])) - 1, 1), alpha = numbers[3] & full >> 1;
  const Vec4 color(numbers[0] + chroma[1] - chroma[2], numbers[0] + chroma[2],
                   numbers[0] - chroma[1] - chroma[2], alpha << 1 | (alpha & 1));
  for (int k = 0; k < 4; ++k)
    numbers[k] = static_cast<Number>(
        std::lround(std::clamp(color[k] / full, 0.0, 1.0) * std::numeric_limits<Number>::max()));
  std::memcpy(at, numbers.data(), sizeof numbers);
}

/// False if the filter is unknown, or does not go with the stride.
bool apply_filter(const std::string& filter, std::size_t stride, std::string& bytes) {
  const auto each = [&](void (*change)(char*), std::size_t step) {
    for (std::size_t at = 0; at + step <= bytes.size(); at += step) change(&bytes[at]);
    return true;
  };
  if (filter == "OCTAHEDRAL" && stride == 4) return each(unfold_octahedral<std::int8_t>, 4);
  if (filter == "OCTAHEDRAL" && stride == 8) return each(unfold_octahedral<std::int16_t>, 8);
  if (filter == "QUATERNION" && stride == 8) return each(complete_quaternion, 8);
  if (filter == "COLOR" && stride == 4) return each(convert_color<std::uint8_t>, 4);
  if (filter == "COLOR" && stride == 8) return each(convert_color<std::uint16_t>, 8);
  if (filter == "EXPONENTIAL") return each(expand_exponential, 4);
  return filter.empty() || filter == "NONE";
}

}  // namespace

std::string unpack_meshopt(const File& file, int view, const tinygltf::Value& extension,
                           std::string_view packed) {
  const auto text = [&](std::string_view key) {
    return member(extension, key).IsString() ? member(extension, key).Get<std::string>() : "";
  };
  const auto fail = [&](std::string_view cause) {
    file.fail(fmt::format("the meshopt compression of buffer view {} {}", view, cause));
  };
  const std::string mode = text("mode");
  const std::size_t count = std::max(index_in(member(extension, "count")), 0);
  const std::size_t stride = std::max(index_in(member(extension, "byteStride")), 0);
  const bool holds_indices = mode == "INDICES" || (mode == "TRIANGLES" && count % 3 == 0);
  if (holds_indices ? stride != 2 && stride != 4
                    : mode != "ATTRIBUTES" || stride == 0 || stride % 4 != 0 || stride > 256)
    fail("has a mode, count and byteStride that do not go together");
  file.spend(count, stride);
  std::string bytes(count * stride, '\0');
  const auto decode = mode == "ATTRIBUTES" ? meshopt_decodeVertexBuffer
                      : mode == "TRIANGLES"
                          ? static_cast<decltype(&meshopt_decodeVertexBuffer)>(meshopt_decodeIndexBuffer)
                          : static_cast<decltype(&meshopt_decodeVertexBuffer)>(meshopt_decodeIndexSequence);
  if (mode == "ATTRIBUTES" && packed.starts_with('\xa1')
          ? !decode_attributes_of_version_1(packed, stride, bytes)
          : decode(bytes.data(), count, stride, reinterpret_cast<const unsigned char*>(packed.data()),
                   packed.size()) != 0)
    fail("is damaged, or of a later version");
  if (!apply_filter(text("filter"), stride, bytes))
    fail("has an unknown filter, or one that does not fit its byteStride");
  return bytes;
}

}  // namespace tessera::gltf
