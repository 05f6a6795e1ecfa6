#pragma once

#include "core/model/fbx/document.hpp"

namespace tessera::fbx {

inline constexpr double kTicksPerSecond = 46'186'158'000;

/// One number over time.
class Curve {
 public:
  Curve(const Document& document, const Object& source);

  bool empty() const { return keys_.empty(); }
  /// In seconds. It must not be empty.
  double start() const { return keys_.front().seconds; }
  double end() const { return keys_.back().seconds; }

  /// Before the first key and after the last the value holds. Steps are taken at `step_seconds`.
  double at(double seconds, double step_seconds) const;

 private:
  struct Key {
    double seconds = 0, value = 0;
    /// How it goes on to the next key.
    std::uint32_t flags = 0;
    /// Of a cubic piece's handles, at this key and at the next: their slopes, and their shares of its time.
    Vec2 slopes{0}, weights{1.0 / 3};
  };

  double automatic_slope(std::size_t key) const;

  std::vector<Key> keys_;
};

}  // namespace tessera::fbx
