#if defined(TESSERA_DENOISE_PLANE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_DENOISE_PLANE_INL
#undef TESSERA_DENOISE_PLANE_INL
#else
#define TESSERA_DENOISE_PLANE_INL
#endif

// Vectors from planes.

#include <tbb/parallel_for.h>

#include "core/denoise/noisy_image.hpp"
#include "core/simd/geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

HWY_INLINE Floats load(const Plane& plane, std::ptrdiff_t at) { return load(plane.data() + at); }
HWY_INLINE Floats3 load3(const std::array<Plane, 3>& planes, std::ptrdiff_t at) {
  return {load(planes[0], at), load(planes[1], at), load(planes[2], at)};
}

HWY_INLINE Mask is_present(const NoisyImage& image, std::ptrdiff_t at) {
  return load(image.pixel_size, at) > 0;
}

/// Calls `work(x, y)` for each vector in which a pixel has light, in parallel.
template <class Work>
void for_each_vector(const NoisyImage& image, const Work& work) {
  tbb::parallel_for(0, image.height, [&](int y) HWY_ATTR {
    for (int x = 0; x < image.width; x += kLanes)
      if (any(is_present(image, image.depth.index(x, y)))) work(x, y);
  });
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
