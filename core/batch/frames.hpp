#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tessera {

/// The frames that a list such as "0,10,20-29" or "0-99x2" names, in rising order and each once. Ranges
/// include both ends. Bad syntax, or a frame that a scene of `frame_count` frames lacks, is an `Error` at
/// `place`.
std::vector<int> parse_frames(std::string_view list, int frame_count, const std::string& place = "--frames");

/// Throws what `parse_frames` would for any scene.
void check_frames_syntax(std::string_view list);

std::vector<int> all_frames(int frame_count);

/// A short list that `parse_frames` reads back. `frames` must be rising.
std::string format_frames(std::span<const int> frames);

/// One of `count` even shares. `index` runs from 1.
struct Shard {
  int index = 1;
  int count = 1;
};

/// Reads "I/N".
Shard parse_shard(std::string_view text);

/// Frames are dealt out like cards, so that a slow stretch of an animation is shared too. `dealt_before` is
/// the number of frames of earlier inputs: with it, a folder of stills is shared evenly as well.
std::vector<int> frames_of_shard(std::span<const int> frames, Shard shard, std::size_t dealt_before = 0);

}  // namespace tessera
