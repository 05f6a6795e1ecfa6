#pragma once

#include <array>
#include <string>
#include <vector>

#include "tests/image/plain_png.hpp"

namespace tessera {

/// 3x2 pixels of four samples, which come last in the file. `model` is 1 for grey, 2 for RGB and 5 for CMYK.
inline std::string tiff_sample(int bits, int model) {
  using plain_png::big_endian;
  const int size = 3 * 2 * 4 * bits / 8;
  const std::vector<std::array<int, 2>> tags{{256, 3},           {257, 2}, {258, bits}, {262, model},
                                             {273, 14 + 7 * 12}, {277, 4}, {279, size}};
  std::string file = "MM" + big_endian(42, 2) + big_endian(8, 4) + big_endian(7, 2);
  for (const auto [tag, value] : tags)
    file += big_endian(tag, 2) + big_endian(4, 2) + big_endian(1, 4) + big_endian(value, 4);
  return file + big_endian(0, 4) + std::string(size, 'x');
}

/// The primaries of Adobe RGB, with a curve of each kind.
inline std::string icc_sample() {
  const auto words = [](std::initializer_list<int> numbers) {
    std::string bytes;
    for (const int number : numbers) bytes += plain_png::big_endian(number, 4);
    return bytes;
  };
  const std::vector<std::array<std::string, 2>> tags{
      {"rXYZ", "XYZ " + words({0, 39960, 20389, 1276})},
      {"gXYZ", "XYZ " + words({0, 13453, 41004, 3989})},
      {"bXYZ", "XYZ " + words({0, 9777, 4143, 48796})},
      {"rTRC", "curv" + words({0, 1, 563 << 16})},
      {"gTRC", "curv" + words({0, 2, 65535})},
      {"bTRC", "para" + words({0, 3 << 16, 157286, 62119, 3417, 5072, 2651})}};
  std::string head = std::string(128, '\0').replace(16, 4, "RGB ") + words({6});
  std::string body;
  for (const auto& [name, tag] : tags) {
    head += name + words({132 + 6 * 12 + static_cast<int>(body.size()), static_cast<int>(tag.size())});
    body += tag;
  }
  return head + body;
}

}  // namespace tessera
