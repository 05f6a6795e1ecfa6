#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/batch/output.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {

/// What a container has to know about the frames that go into it.
struct Footage {
  ImageSettings image;
  double fps = 30;
  std::size_t frames = 1;
  /// Its sound starts with frame 0, so that part of an animation has its own part of it.
  std::optional<std::filesystem::path> audio{};
  int first_frame = 0;
};

std::string y4m_header(const Footage& footage);

/// Replaces `bytes` with one frame: full-resolution chroma, BT.601, limited range. Alpha is not looked at.
void encode_y4m_frame(const Image& image, std::string& bytes);

/// The ffmpeg command that turns raw RGBA frames on its stdin into the file `path`.
std::vector<std::string> ffmpeg_words(StreamFormat format, const Footage& footage, const std::string& path);

}  // namespace tessera
