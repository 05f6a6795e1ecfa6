#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "core/image/pixels.hpp"
#include "core/math/vec.hpp"
#include "core/world/selection.hpp"

namespace tessera {

enum class Pass { kDepth, kDistance, kUv, kNormal, kId, kPart, kAlbedo, kMask, kFlow, kShadow };

struct SeenPoint;
struct Successors;

/// What a film can hold beside light. The flags, the library, Python and the files all follow from its row.
struct Channel {
  enum Sampling {
    kAtCentre,  ///< Of the first thing at the pixel's centre that is not transparent.
    kCovered,   ///< The mean of all that the picture shows there, with its antialiasing and blur.
  };
  /// What its values are, which decides how a PNG shows them.
  enum Kind { kLength, kTexturePoint, kDirection, kColor, kNumber, kShare, kMotion };

  Pass value;
  std::string_view word;
  int components;
  Sampling sampling;
  Kind kind;
  /// With `kCovered` it may use only the point's surface, part and selection.
  Vec3 (*read)(const SeenPoint& point);
  /// Whether its name is followed by a colon and a selector.
  bool selects = false;
};

std::span<const Channel> channels();
inline const Channel& channel_of(Pass pass) { return channels()[static_cast<std::size_t>(pass)]; }

/// A channel that is asked for, and its values once the frame is drawn. They are 0 where nothing is.
struct FilmChannel {
  Pass pass = Pass::kDepth;
  Selection selection{};
  FloatImage image{};
  /// For `flow`. The renderer sets it.
  std::shared_ptr<const Successors> successors{};
};

}  // namespace tessera
