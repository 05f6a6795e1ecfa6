#include "core/compare/perception.hpp"

#include <algorithm>
#include <cstring>

#include "core/math/vec.hpp"

namespace tessera {
namespace {

/// A pixel with this many equal neighbours is part of a flat area. The picture's edge counts as one.
constexpr int kFlatNeighbours = 3;

Vec3 over_grey(const Levels& color, double grey) {
  const Vec3 rgb{color[0], color[1], color[2]};
  return color[3] == 255 ? rgb : grey + (rgb - grey) * (color[3] / 255);
}

const std::uint8_t* bytes_at(const Image& image, glm::ivec2 at) {
  return &image.rgba[4 * (static_cast<std::size_t>(at.y) * image.width + at.x)];
}

/// Mid grey is the one shade on which the outlines of both black and white shapes show.
Vec3 seen_at(const Image& image, glm::ivec2 at) {
  const std::uint8_t* pixel = bytes_at(image, at);
  return over_grey({1.0 * pixel[0], 1.0 * pixel[1], 1.0 * pixel[2], 1.0 * pixel[3]}, 128);
}

/// Visits column by column, which settles ties as pixelmatch does. `visit` says whether a neighbour is equal.
template <class Visit>
bool has_equal_neighbours(const Image& image, glm::ivec2 at, Visit visit) {
  int equal = at.x == 0 || at.y == 0 || at.x == image.width - 1 || at.y == image.height - 1 ? 1 : 0;
  for (int x = std::max(at.x - 1, 0); x <= std::min(at.x + 1, image.width - 1); ++x) {
    for (int y = std::max(at.y - 1, 0); y <= std::min(at.y + 1, image.height - 1); ++y) {
      if ((x != at.x || y != at.y) && visit(glm::ivec2{x, y}) && ++equal == kFlatNeighbours) return true;
    }
  }
  return false;
}

bool is_flat_at(const Image& image, glm::ivec2 at) {
  const std::uint8_t* centre = bytes_at(image, at);
  return has_equal_neighbours(image, at, [&](glm::ivec2 neighbour) {
    const std::uint8_t* other = bytes_at(image, neighbour);
    return std::memcmp(centre, other, 4) == 0 || (centre[3] == 0 && other[3] == 0);
  });
}

bool is_on_slope(const Image& image, const Image& other, glm::ivec2 at) {
  struct Extreme {
    double step = 0;
    glm::ivec2 at{0};
  };
  Extreme darkest;
  Extreme brightest;
  const Vec3 centre = seen_at(image, at);
  const bool flat = has_equal_neighbours(image, at, [&](glm::ivec2 neighbour) {
    const Vec3 change = seen_at(image, neighbour) - centre;
    const double step = luma<double>(change.r, change.g, change.b);
    if (step < darkest.step) darkest = {step, neighbour};
    if (step > brightest.step) brightest = {step, neighbour};
    return step == 0;
  });
  if (flat || darkest.step == 0 || brightest.step == 0) return false;
  return (is_flat_at(image, darkest.at) && is_flat_at(other, darkest.at)) ||
         (is_flat_at(image, brightest.at) && is_flat_at(other, brightest.at));
}

}  // namespace

bool looks_different(const Levels& a, const Levels& b, double threshold) {
  const auto shows_on = [&](double grey) {
    const Vec3 step = over_grey(a, grey) - over_grey(b, grey);
    return squared_distance<double>(step.r, step.g, step.b) > squared_distance_at(threshold);
  };
  return shows_on(0) || ((a[3] < 255 || b[3] < 255) && shows_on(255));
}

bool is_antialiasing(const Image& a, const Image& b, int x, int y) {
  return is_on_slope(a, b, {x, y}) || is_on_slope(b, a, {x, y});
}

}  // namespace tessera
