#pragma once

#include <optional>
#include <string>

#include "core/batch/file_pattern.hpp"
#include "core/image/codecs.hpp"

namespace tessera {

/// The ways in which many frames go into one file or pipe.
enum class StreamFormat { kRaw, kPng, kY4m, kMp4, kWebm, kGif, kApng, kWebp };

/// Where the pictures of one input go.
struct Output {
  /// Empty for stdout.
  std::optional<FilePattern> files;
  /// Empty if each frame is a file of its own, in `image_format`.
  std::optional<StreamFormat> stream;
  ImageFormat image_format = ImageFormat::kPng;
  /// Whether the pictures of all inputs go onto one sheet, which the caller makes.
  bool is_sheet = false;

  bool is_png() const { return stream ? stream == StreamFormat::kPng : image_format == ImageFormat::kPng; }
  bool is_exr() const { return !stream && image_format == ImageFormat::kExr; }

  /// For messages.
  std::string text() const { return files ? files->text() : "stdout"; }
};

/// What `-o` and `--format` mean for one input. Throws an `Error` if they do not fit together.
Output choose_output(const std::optional<std::string>& path, const std::optional<std::string>& format,
                     const FileNaming& naming, bool animated);

}  // namespace tessera
