// Every texel counts towards every other, so a bright one leaves no pattern as it would among samples. The
// lobe is the same all along a row, which makes each pair of rows a circular convolution: a product of their
// Fourier transforms.

#include "core/environment/convolution.hpp"

#include <tbb/parallel_for.h>

#include "core/math/elementary.hpp"

namespace tessera {
namespace {

/// Four complex numbers. A row of them carries eight real rows through one transform.
struct Complexes {
  Float4 real{0};
  Float4 imaginary{0};

  Complexes operator+(const Complexes& other) const {
    return {real + other.real, imaginary + other.imaginary};
  }
  Complexes operator-(const Complexes& other) const {
    return {real - other.real, imaginary - other.imaginary};
  }
  Complexes operator*(float factor) const { return {real * factor, imaginary * factor}; }
  Complexes turned(float cosine, float sine) const {
    return {real * cosine - imaginary * sine, real * sine + imaginary * cosine};
  }
};

/// Cooley and Tukey's fast transform, written out because a library's rounding depends on the processor.
/// Frequencies stay in bit-reversed order, which a product does not mind.
class Fourier {
 public:
  explicit Fourier(int size) : size_(size) {
    for (int k = 0; k < size; ++k)
      circle_.emplace_back(exact::cos_degrees(360.0 * k / size), exact::sin_degrees(360.0 * k / size));
  }

  float cosine(int k) const { return circle_[k].x; }

  void forward(std::span<Complexes> row) const {
    for (int half = size_ / 2; half > 0; half /= 2) {
      for_each_pair(row, half, [](Complexes& one, Complexes& other, Float2 turn) {
        const Complexes difference = one - other;
        one = one + other;
        other = difference.turned(turn.x, -turn.y);
      });
    }
  }

  /// Undoes `forward`, but for a factor of the size.
  void backward(std::span<Complexes> row) const {
    for (int half = 1; half < size_; half *= 2) {
      for_each_pair(row, half, [](Complexes& one, Complexes& other, Float2 turn) {
        const Complexes turned = other.turned(turn.x, turn.y);
        other = one - turned;
        one = one + turned;
      });
    }
  }

 private:
  template <class Butterfly>
  void for_each_pair(std::span<Complexes> row, int half, const Butterfly& butterfly) const {
    for (int k = 0; k < half; ++k) {
      const Float2 turn = circle_[k * size_ / (2 * half)];
      for (int i = k; i < size_; i += 2 * half) butterfly(row[i], row[i + half], turn);
    }
  }

  int size_;
  std::vector<Float2> circle_;
};

/// Four rows of a map, as circles on the sphere.
struct Parallels {
  Float4 height, radius, solid_angle;
};

/// The weights of their texels at some longitude from the normal: GGX's distribution, times the cosine.
Float4 lobe_weights(const Parallels& rows, Float3 normal, float longitude_cosine, float alpha_squared) {
  const Float4 cosine = rows.height * normal.y + rows.radius * (normal.z * longitude_cosine);
  const Float4 spread = alpha_squared + (1.0F - cosine) * (0.5F - 0.5F * alpha_squared);
  return rows.solid_angle * glm::max(cosine, 0.0F) / (spread * spread);
}

}  // namespace

RadianceMap convolved_with_ggx(const RadianceMap& map, double roughness) {
  const auto alpha_squared = static_cast<float>(roughness * roughness * roughness * roughness);
  const int width = map.width;
  const Fourier fourier(width);
  std::vector<Parallels> parallels(map.height / 4);
  // The south mirrors the north, so each row takes its opposite along as its imaginary part.
  std::vector<std::vector<Complexes>> spectra(map.height, std::vector<Complexes>(width));
  for (int y = 0; y < map.height; ++y) {
    const Float3 way = direction_at({0, (y + 0.5) / map.height});
    parallels[y / 4].height[y % 4] = way.y;
    parallels[y / 4].radius[y % 4] = way.z;
    parallels[y / 4].solid_angle[y % 4] = static_cast<float>(texel_solid_angle(y, width, map.height));
    for (int x = 0; x < width; ++x) spectra[y][x] = {map.row(y)[x], map.row(map.height - 1 - y)[x]};
    fourier.forward(spectra[y]);
  }

  RadianceMap result{width, map.height + 1};
  result.texels.resize(static_cast<std::size_t>(width) * result.height);
  tbb::parallel_for(0, map.height / 2 + 1, [&](int y) {
    const Float3 normal = direction_at({0, 1.0 * y / map.height});
    std::vector<Complexes> lobe(width);
    std::vector<Complexes> sum(width);
    float total = 0;
    for (int first = 0; first < map.height; first += 8) {
      for (int x = 0; x <= width / 2; ++x) {
        lobe[x] = lobe[(width - x) % width] = {
            lobe_weights(parallels[first / 4], normal, fourier.cosine(x), alpha_squared),
            lobe_weights(parallels[first / 4 + 1], normal, fourier.cosine(x), alpha_squared)};
      }
      // A symmetric row has a real transform, so the eight do not mix.
      fourier.forward(lobe);
      for (int k = 0; k < 4; ++k) {
        total += lobe[0].real[k] + lobe[0].imaginary[k];
        for (int x = 0; x < width; ++x)
          sum[x] = sum[x] + spectra[first + k][x] * lobe[x].real[k] +
                   spectra[first + 4 + k][x] * lobe[x].imaginary[k];
      }
    }
    fourier.backward(sum);
    for (int x = 0; x < width; ++x) {
      // Rounding can take black a little below zero.
      const Complexes mean = sum[x] * (1 / (total * static_cast<float>(width)));
      result.row(y)[x] = glm::max(mean.real, 0.0F);
      result.row(map.height - y)[x] = glm::max(mean.imaginary, 0.0F);
    }
  });
  return result;
}

}  // namespace tessera
