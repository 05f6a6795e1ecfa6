#pragma once

#include "core/base/derived.hpp"
#include "core/base/lazy.hpp"
#include "core/environment/importance.hpp"
#include "core/environment/prefiltered.hpp"

namespace tessera {

/// What the renderer derives from a panorama, each on first use.
class PanoramaMaps {
 public:
  explicit PanoramaMaps(const FloatImage& panorama) : panorama_(panorama) {}

  const Prefiltered& prefiltered() const {
    return prefiltered_.get([&] { return Prefiltered(panorama_); });
  }

  const Importance& importance() const {
    return importance_.get([&] { return Importance(panorama_); });
  }

 private:
  const FloatImage& panorama_;
  Lazy<Prefiltered> prefiltered_;
  Lazy<Importance> importance_;
};

using PanoramaCache = DerivedCache<FloatImage, PanoramaMaps>;

}  // namespace tessera
