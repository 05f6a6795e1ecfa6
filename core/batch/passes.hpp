#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/base/warnings.hpp"
#include "core/render/renderer.hpp"

namespace tessera {

enum class PassFormat { kPfm, kExr, kPng, kNpy };

struct PassRequest {
  Pass pass = Pass::kDepth;
  PassFormat format = PassFormat::kPfm;
  /// The text of a `FilePattern`.
  std::string files;
  /// For a PNG.
  bool sixteen_bits = false;
};

/// Reads "NAME=FILE". Throws an `Error`.
PassRequest parse_pass(std::string_view text);

std::string_view pass_name(Pass pass);
/// For messages.
std::string pass_names();
std::optional<Pass> pass_named(std::string_view name);
inline bool holds_whole_numbers(Pass pass) { return pass == Pass::kId || pass == Pass::kPart; }

/// The pass scaled for the eye, and black where nothing is drawn.
Image view_of_pass(Pass pass, const FloatImage& values, bool sixteen_bits = false);

/// Warns of values that 16 bits cannot hold.
std::string encode_pass(const PassRequest& request, const FloatImage& values, double pixel_aspect,
                        Warnings& warnings);

}  // namespace tessera
