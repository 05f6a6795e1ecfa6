#include "core/tools/warp_frames.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/folder_index.hpp"
#include "core/base/limits.hpp"
#include "core/base/numbered_files.hpp"
#include "core/base/system/path_text.hpp"
#include "core/batch/file_pattern.hpp"
#include "core/batch/output_check.hpp"
#include "core/json/table.hpp"

namespace tessera {
namespace {

using Numbered = std::map<int, std::filesystem::path>;

/// Empty for a single picture.
Numbered sequence_of(const std::optional<std::filesystem::path>& name) {
  FolderIndex folders;
  std::error_code missing;
  return !name || std::filesystem::exists(*name, missing) ? Numbered() : find_numbered_files(*name, folders);
}

/// By frame. Blank rows, where a tracker lost its marks, are left out.
std::map<double, Quad2> read_track(const std::string& file) {
  Warnings ignored;
  Assets assets(ignored);
  const Table table = read_table(file, assets);
  const std::optional<std::size_t> frame = table.column_named("frame");
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (i != frame && !table.columns[i].empty()) columns.push_back(i);
  }
  if (!frame || columns.size() != 8)
    throw Error(
        file,
        fmt::format(
            R"(the table needs a "frame" column and eight more, x and y of each corner; it has {}{} more)",
            frame ? "" : R"(no "frame", and )", columns.size()));
  std::map<double, Quad2> track;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    if (!table.rows[row].fault.empty()) throw Error(table.place_of(row), table.rows[row].fault);
    if (std::ranges::all_of(columns,
                            [&](std::size_t column) { return table.rows[row].cells[column].is_blank(); }))
      continue;
    std::vector<std::string> words;
    for (std::size_t k = 0; k < 8; k += 2)
      words.push_back(
          fmt::format("{},{}", table.number_at(row, columns[k]), table.number_at(row, columns[k + 1])));
    const double number = table.number_at(row, *frame);
    if (!(std::abs(number) <= limits::kFrames))
      throw Error(table.place_of(row, frame), fmt::format("the limit is {}", limits::kFrames));
    if (!track.emplace(number, parse_corners(words, table.place_of(row))).second)
      throw Error(table.place_of(row, frame), fmt::format("frame {} is given twice", number));
  }
  if (track.empty()) throw Error(file, "no row has corners");
  return track;
}

Quad2 corners_at(const std::map<double, Quad2>& track, double frame, const std::string& place) {
  const auto after = track.upper_bound(frame);
  if (after == track.begin()) return after->second;
  const auto before = std::prev(after);
  if (after == track.end() || before->first == frame) return before->second;
  std::vector<std::string> words;
  for (int k = 0; k < 4; ++k) {
    const Vec2 corner = glm::mix(before->second[k], after->second[k],
                                 (frame - before->first) / (after->first - before->first));
    words.push_back(fmt::format("{},{}", corner.x, corner.y));
  }
  return parse_corners(words, fmt::format("{}, at frame {}", place, frame));
}

}  // namespace

bool names_a_table(const std::string& word) {
  std::error_code missing;
  return std::filesystem::is_regular_file(word, missing) ||
         (word.find(',') == std::string::npos && word.find_first_of("cjtCJT") != std::string::npos &&
          !word.starts_with('-'));
}

std::vector<WarpFrame> plan_warp(const WarpRequest& request) {
  const bool has_table = !request.corners.empty() && names_a_table(request.corners[0]);
  const std::map<double, Quad2> track =
      has_table ? read_track(request.corners[0])
                : std::map<double, Quad2>{{0, parse_corners(request.corners, "--corners")}};
  const Numbered pictures = sequence_of(request.picture), photos = sequence_of(request.photo);
  const Numbered& leading = photos.empty() ? pictures : photos;
  std::vector<int> numbers;
  for (const auto& [number, file] : leading) numbers.push_back(number);
  for (int number = static_cast<int>(std::max(std::ceil(track.begin()->first), 0.0));
       leading.empty() && (numbers.empty() || number <= track.rbegin()->first); ++number)
    numbers.push_back(number);

  const FilePattern outputs(path_text(request.output), {path_text(request.picture.stem())});
  const bool is_sequence = has_table || !leading.empty();
  if (numbers.size() > 1 && !outputs.is_numbered())
    throw Error("-o", fmt::format("{} frames cannot go into the one file {}; put #### in its name",
                                  numbers.size(), outputs.text()));
  // A track counts by the files' own numbers, unless it starts below them, as at 0, and ends before them.
  const int offset =
      track.begin()->first < numbers.front() && track.rbegin()->first < numbers.back() && !leading.empty()
          ? numbers.front() - static_cast<int>(track.begin()->first >= 1)
          : 0;

  OutputCheck check;
  if (has_table) check.protect(request.corners[0]);
  check.protect(request.picture);
  if (request.photo) check.protect(*request.photo);
  for (const Numbered* files : {&pictures, &photos}) {
    for (const auto& [number, file] : *files) check.protect(file);
  }
  std::vector<WarpFrame> frames;
  for (const int number : numbers) {
    // The two sequences start together, and the picture stays on its last.
    const auto picture = pictures.empty()
                             ? pictures.end()
                             : std::prev(pictures.upper_bound(static_cast<int>(std::min<std::int64_t>(
                                   std::int64_t{pictures.begin()->first} + number - numbers.front(),
                                   pictures.rbegin()->first))));
    frames.push_back({pictures.empty() ? request.picture : picture->second,
                      photos.empty() ? request.photo : photos.at(number),
                      is_sequence ? outputs.at(number) : request.output,
                      corners_at(track, number - offset, request.corners[0])});
    check.admit(frames.back().output);
  }
  return frames;
}

}  // namespace tessera
