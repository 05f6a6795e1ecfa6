#pragma once

#include <filesystem>
#include <span>

#include "core/image/codecs.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {

/// Throws an `Error` if `output` does not name a picture, or is one of `inputs`.
inline void check_picture_output(const std::filesystem::path& output,
                                 std::span<const std::filesystem::path> inputs) {
  required_image_format(output);
  for (const std::filesystem::path& input : inputs) {
    std::error_code missing;
    if (std::filesystem::equivalent(output, input, missing)) {
      throw Error(output.string(), "the output would overwrite the input " + input.string());
    }
  }
}

}  // namespace tessera::cli
