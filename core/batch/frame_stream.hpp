#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/system/child.hpp"
#include "core/base/system/pending_file.hpp"
#include "core/batch/video.hpp"

namespace tessera {

/// Puts frames one after another into stdout or into one file, by way of ffmpeg for a video. A file appears
/// only if `finish` is reached. The process has to ignore SIGPIPE. Every failure is an `Error`.
class FrameStream {
 public:
  FrameStream(const Output& output, const Footage& footage, std::optional<int> lossy = {});

  /// The frame as the stream takes it: a view into `image` or `buffer`. Any thread may call it.
  std::string_view encode(Image& image, std::string& buffer) const;

  /// False if the reader has closed the pipe.
  bool write(std::string_view bytes);

  void finish();

 private:
  [[noreturn]] void fail_by_ffmpeg();

  StreamFormat format_;
  double pixel_aspect_;
  double fps_;
  std::string place_;
  std::optional<std::filesystem::path> audio_;
  std::optional<int> lossy_;
  std::string header_;
  std::optional<PendingFile> file_;
  std::optional<Child> ffmpeg_;
  /// A WebP begins with its length, so they wait here.
  std::vector<std::string> webp_frames_;
};

}  // namespace tessera
