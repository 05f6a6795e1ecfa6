#include "core/batch/frames.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <optional>

#include "core/base/numbers.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

struct FrameRange {
  std::int64_t first, last, step;
};

std::optional<std::int64_t> read_count(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  return parse_number<std::uint32_t>(text);
}

FrameRange read_range(std::string_view text, const std::string& place) {
  constexpr std::size_t kNone = std::string_view::npos;
  const std::size_t times = text.find_first_of("xX");
  const std::string_view ends = text.substr(0, times);
  const std::size_t dash = ends.find('-');
  const auto first = read_count(ends.substr(0, dash));
  const auto last = dash == kNone ? first : read_count(ends.substr(dash + 1));
  const auto step = read_count(times == kNone ? "1" : text.substr(times + 1));
  if (!first || !last || !step || *step == 0 || (times != kNone && dash == kNone)) {
    throw Error(place,
                fmt::format("cannot read \"{}\" as frames; write 7, 0-99, 0-99x2 or 0,10,20-29", text));
  }
  if (*last < *first) throw Error(place, fmt::format("the range {} runs backwards", text));
  return {*first, *last - (*last - *first) % *step, *step};
}

std::vector<FrameRange> read_ranges(std::string_view list, const std::string& place) {
  std::vector<FrameRange> ranges;
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t comma = std::min(list.find(',', start), list.size());
    ranges.push_back(read_range(list.substr(start, comma - start), place));
    start = comma + 1;
  }
  return ranges;
}

}  // namespace

void check_frames_syntax(std::string_view list) { read_ranges(list, "--frames"); }

std::vector<int> parse_frames(std::string_view list, int frame_count, const std::string& place) {
  std::vector<bool> chosen(frame_count);
  for (const FrameRange& range : read_ranges(list, place)) {
    if (range.last >= frame_count) {
      throw Error(place, fmt::format("there is no frame {}; the scene has {}", range.last,
                                     frame_count == 1 ? "only frame 0"
                                                      : fmt::format("frames 0-{}", frame_count - 1)));
    }
    for (std::int64_t frame = range.first; frame <= range.last; frame += range.step) chosen[frame] = true;
  }
  std::vector<int> frames;
  for (int frame = 0; frame < frame_count; ++frame) {
    if (chosen[frame]) frames.push_back(frame);
  }
  return frames;
}

std::vector<int> all_frames(int frame_count) {
  std::vector<int> frames(frame_count);
  std::iota(frames.begin(), frames.end(), 0);
  return frames;
}

std::string format_frames(std::span<const int> frames) {
  std::string list;
  for (std::size_t first = 0; first < frames.size();) {
    const int step = first + 1 < frames.size() ? frames[first + 1] - frames[first] : 1;
    std::size_t last = first;
    while (last + 1 < frames.size() && frames[last + 1] - frames[last] == step) ++last;
    if (step > 1 && last - first < 2) last = first;
    list += fmt::format("{}{}", first == 0 ? "" : ",", frames[first]);
    if (last > first) list += fmt::format("-{}", frames[last]);
    if (last > first && step > 1) list += fmt::format("x{}", step);
    first = last + 1;
  }
  return list;
}

Shard parse_shard(std::string_view text) {
  const std::size_t slash = std::min(text.find('/'), text.size());
  const int index = parse_number<int>(text.substr(0, slash)).value_or(0);
  const int count = parse_number<int>(text.substr(std::min(slash + 1, text.size()))).value_or(0);
  if (index < 1 || index > count) {
    throw Error("--shard", fmt::format("expected I/N with I from 1 to N, such as 2/8, not \"{}\"", text));
  }
  return {index, count};
}

std::vector<int> frames_of_shard(std::span<const int> frames, Shard shard, std::size_t dealt_before) {
  std::vector<int> share;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    if (static_cast<int>((dealt_before + i) % shard.count) == shard.index - 1) share.push_back(frames[i]);
  }
  return share;
}

}  // namespace tessera
