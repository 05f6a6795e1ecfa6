#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/base/warnings.hpp"
#include "core/render/renderer.hpp"
#include "core/scene/scene.hpp"

namespace tessera {

enum class PassFormat { kPfm, kExr, kPng, kNpy };

/// As in "depth" or "mask:wheel*".
struct PassName {
  Pass pass = Pass::kDepth;
  std::string selector{};

  std::string text() const;
  /// Throws an `Error` if the selector matches nothing.
  FilmChannel channel_in(const Scene& scene) const;
};

struct PassRequest : PassName {
  PassFormat format = PassFormat::kPfm;
  /// The text of a `FilePattern`.
  std::string files;
  /// For a PNG.
  bool sixteen_bits = false;
};

/// Reads "NAME=FILE". Throws an `Error`.
PassRequest parse_pass(std::string_view text);

/// For messages.
std::string pass_names();
std::optional<PassName> pass_named(std::string_view name);

/// The pass scaled for the eye, and black where nothing is drawn.
Image view_of_pass(Pass pass, const FloatImage& values, bool sixteen_bits = false);

/// Warns of values that 16 bits cannot hold.
std::string encode_pass(const PassRequest& request, const FloatImage& values, double pixel_aspect,
                        Warnings& warnings);

}  // namespace tessera
