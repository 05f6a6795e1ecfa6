#pragma once

#include <string>
#include <string_view>

#include "core/render/renderer.hpp"

namespace tessera {

enum class PassFormat { kPfm, kExr, kPng };

struct PassRequest {
  Pass pass = Pass::kDepth;
  PassFormat format = PassFormat::kPfm;
  /// The text of a `FilePattern`.
  std::string files;
};

/// Reads "NAME=FILE". Throws an `Error`.
PassRequest parse_pass(std::string_view text);

std::string_view pass_name(Pass pass);

/// The pass scaled for the eye, and black where nothing is drawn.
Image view_of_pass(Pass pass, const FloatImage& values);

std::string encode_pass(const PassRequest& request, const FloatImage& values, double pixel_aspect = 1);

}  // namespace tessera
