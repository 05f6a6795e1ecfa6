// One round of the learned denoiser's filter, and its gradient. In PyTorch's own operations it would take
// most of the training's time. Each argument is a stack of square planes.

#include <algorithm>
#include <array>

namespace {

constexpr int kSide = 64;
constexpr int kPixels = kSide * kSide;
/// Light and albedo.
constexpr int kValues = 6;
/// The traits, the normal, the depth and the level.
constexpr int kKeys = 11;
/// Of those, the ones that have a gradient.
constexpr int kTraits = 6;

using Plane = std::array<float, kPixels>;

/// Calls `visit(first, last, shift, spline)` for each row and tap: pixels first to last have a neighbour
/// `shift` on.
template <class Visit>
void for_each_tap(int step, const Visit& visit) {
  for (int y = 0; y < kSide; ++y) {
    for (int k = 0; k < 9; ++k) {
      const int dx = (k % 3 - 1) * step, dy = (k / 3 - 1) * step;
      if (k == 4 || y + dy < 0 || y + dy >= kSide) continue;
      visit(y * kSide + std::max(-dx, 0), (y + 1) * kSide - std::max(dx, 0), dy * kSide + dx,
            dx == 0 || dy == 0 ? 0.5F : 0.25F);
    }
  }
}

/// The eighth root of the tap's weight, before its spline and the pixel's openness.
void find_likeness(const Plane* keys, const Plane* strictness, const Plane& present, int first, int last,
                   int shift, Plane& likeness) {
  for (int i = first; i < last; ++i) likeness[i] = 0;
  for (int k = 0; k < kKeys; ++k) {
#pragma omp simd
    for (int i = first; i < last; ++i) {
      const float change = keys[k][i + shift] - keys[k][i];
      likeness[i] += strictness[k][i] * change * change;
    }
  }
#pragma omp simd
  for (int i = first; i < last; ++i)
    likeness[i] = std::max(1 - 0.125F * likeness[i], 0.0F) * present[i + shift];
}

float seventh_power(float x) { return x * x * (x * x) * (x * x) * x; }

}  // namespace

/// `result` and `total` start as the values and as 1.
extern "C" void filter(int step, const Plane* values, const Plane* keys, const Plane* strictness,
                       const Plane* openness, const Plane* present, Plane* result, Plane* total) {
  Plane weight;
  for_each_tap(step, [&](int first, int last, int shift, float spline) {
    find_likeness(keys, strictness, *present, first, last, shift, weight);
#pragma omp simd
    for (int i = first; i < last; ++i) {
      weight[i] *= seventh_power(weight[i]) * spline * (*openness)[i];
      (*total)[i] += weight[i];
    }
    for (int c = 0; c < kValues; ++c) {
#pragma omp simd
      for (int i = first; i < last; ++i) result[c][i] += weight[i] * values[c][i + shift];
    }
  });
  for (int c = 0; c < kValues; ++c) {
    for (int i = 0; i < kPixels; ++i) result[c][i] *= (*present)[i] / (*total)[i];
  }
}

/// `push` is the result's gradient over the total. The others are added to.
extern "C" void filter_gradient(int step, const Plane* values, const Plane* keys, const Plane* strictness,
                                const Plane* openness, const Plane* present, const Plane* result,
                                const Plane* push, Plane* of_values, Plane* of_keys, Plane* of_strictness,
                                Plane* of_openness) {
  Plane likeness, weight, pull;
  for_each_tap(step, [&](int first, int last, int shift, float spline) {
    find_likeness(keys, strictness, *present, first, last, shift, likeness);
#pragma omp simd
    for (int i = first; i < last; ++i) {
      weight[i] = seventh_power(likeness[i]) * likeness[i] * spline * (*openness)[i];
      pull[i] = 0;
    }
    for (int c = 0; c < kValues; ++c) {
#pragma omp simd
      for (int i = first; i < last; ++i) {
        pull[i] += push[c][i] * (values[c][i + shift] - result[c][i]);
        of_values[c][i + shift] += push[c][i] * weight[i];
      }
    }
#pragma omp simd
    for (int i = first; i < last; ++i) {
      pull[i] *= seventh_power(likeness[i]) * spline;
      (*of_openness)[i] += pull[i] * likeness[i];
      // From here on, the gradient of the distance.
      pull[i] *= -(*openness)[i];
    }
    for (int k = 0; k < kKeys; ++k) {
#pragma omp simd
      for (int i = first; i < last; ++i) {
        const float change = keys[k][i + shift] - keys[k][i];
        of_strictness[k][i] += pull[i] * change * change;
        weight[i] = 2 * pull[i] * strictness[k][i] * change;
      }
      if (k >= kTraits) continue;
#pragma omp simd
      for (int i = first; i < last; ++i) of_keys[k][i + shift] += weight[i];
#pragma omp simd
      for (int i = first; i < last; ++i) of_keys[k][i] -= weight[i];
    }
  });
}
