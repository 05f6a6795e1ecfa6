#pragma once

#include "core/base/derived.hpp"
#include "core/base/lazy.hpp"
#include "core/environment/prefiltered.hpp"

namespace tessera {

/// What the renderer derives from a panorama, each on first use.
class PanoramaMaps {
 public:
  explicit PanoramaMaps(const FloatImage& panorama) : panorama_(panorama) {}

  const Prefiltered& prefiltered() const {
    return prefiltered_.get([&] { return Prefiltered(panorama_); });
  }

 private:
  const FloatImage& panorama_;
  Lazy<Prefiltered> prefiltered_;
};

using PanoramaCache = DerivedCache<FloatImage, PanoramaMaps>;

}  // namespace tessera
