#include "core/scene/read/pictures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/image/stored_picture.hpp"

namespace tessera {
namespace {

SharedPicture picture_from(const Bytes& bytes, const std::filesystem::path& path, SimdLevel level) {
  StoredPicture stored = decode_stored(bytes.view, path_text(path), limits::kTextureSide, level);
  const auto profile = profile_of(stored.tags);
  return std::make_shared<const Picture>(std::move(stored).upright(), profile);
}

}  // namespace

SharedPicture load_picture(const std::filesystem::path& path, SimdLevel level) {
  return picture_from(read_file(path), path, level);
}

int checker_side(int cells) {
  constexpr int kPreferredSide = 1024;
  int side = cells;
  while (2 * side <= kPreferredSide) side *= 2;
  return side;
}

SharedPicture make_checker(int cells, const std::array<Color, 2>& colors) {
  const int side = checker_side(cells);
  const int cell = side / cells;
  std::array<std::array<std::uint8_t, 4>, 2> texels{};
  for (int which = 0; which < 2; ++which) {
    for (int channel = 0; channel < 4; ++channel) {
      const double value = colors[which][channel];
      texels[which][channel] =
          static_cast<std::uint8_t>(std::lround(255 * (channel < 3 ? linear_to_srgb(value) : value)));
    }
  }
  // One cell longer than a row, so that it serves for the even rows and, shifted, for the odd ones.
  std::vector<std::uint8_t> stripe;
  for (int x = 0; x < side + cell; ++x)
    stripe.insert(stripe.end(), texels[x / cell % 2].begin(), texels[x / cell % 2].end());

  Image image{
      .width = side, .height = side, .opaque = texels[0][3] == 255 && (cells == 1 || texels[1][3] == 255)};
  image.rgba.reserve(std::size_t{4} * side * side);
  for (int y = 0; y < side; ++y) {
    const auto row = stripe.begin() + 4 * cell * (y / cell % 2);
    image.rgba.insert(image.rgba.end(), row, row + 4 * side);
  }
  return std::make_shared<const Picture>(std::move(image), cell);
}

SharedPicture load_picture_late(const std::filesystem::path& path, Sources& sources, SimdLevel level) {
  return picture_from(sources.read_late(path), path, level);
}

}  // namespace tessera
