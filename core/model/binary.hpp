#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace tessera {

/// The number stored at `bytes`, which need not be aligned.
template <class Number>
Number load_number(const char* bytes, std::endian order = std::endian::little) {
  std::array<char, sizeof(Number)> copy;
  std::copy_n(bytes, copy.size(), copy.begin());
  if (order != std::endian::native) std::reverse(copy.begin(), copy.end());
  return std::bit_cast<Number>(copy);
}

/// The kinds of number that PLY and glTF files hold. A double holds any of them exactly.
enum class Scalar { kInt8, kUint8, kInt16, kUint16, kInt32, kUint32, kFloat32, kFloat64 };

inline std::size_t size_of(Scalar type) {
  constexpr std::array<std::size_t, 8> kSizes{1, 1, 2, 2, 4, 4, 4, 8};
  return kSizes[static_cast<std::size_t>(type)];
}

/// The value that stands for 1 where the type holds a fraction.
inline double full_scale(Scalar type) {
  constexpr std::array<double, 8> kScales{127, 255, 32767, 65535, 2147483647, 4294967295, 1, 1};
  return kScales[static_cast<std::size_t>(type)];
}

inline double load_scalar(Scalar type, const char* bytes, std::endian order = std::endian::little) {
  switch (type) {
    case Scalar::kInt8:
      return load_number<std::int8_t>(bytes, order);
    case Scalar::kUint8:
      return load_number<std::uint8_t>(bytes, order);
    case Scalar::kInt16:
      return load_number<std::int16_t>(bytes, order);
    case Scalar::kUint16:
      return load_number<std::uint16_t>(bytes, order);
    case Scalar::kInt32:
      return load_number<std::int32_t>(bytes, order);
    case Scalar::kUint32:
      return load_number<std::uint32_t>(bytes, order);
    case Scalar::kFloat32:
      return load_number<float>(bytes, order);
    case Scalar::kFloat64:
      break;
  }
  return load_number<double>(bytes, order);
}

}  // namespace tessera
