#include "core/tools/contact_sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/base/threads.hpp"
#include "core/scene/expand/row.hpp"
#include "tessera/error.hpp"

namespace tessera {

ContactSheet::Grid::Grid(const std::vector<Job>& jobs) {
  double count = 0;
  std::size_t most_frames = 1;
  for (const Job& job : jobs) {
    if (job.failure) continue;
    picture = glm::max(picture, job.size);
    count += static_cast<double>(job.frames.size());
    most_frames = std::max(most_frames, job.frames.size());
  }
  em = std::clamp(picture.x / 24, 12, 64);
  gap = em / 2;
  cell = picture + glm::ivec2(gap, gap + 3 * em / 2);
  // A few views of each of several inputs get a row for each input.
  const bool has_rows = jobs.size() > 1 && most_frames > 1 && most_frames <= 8;
  columns =
      has_rows ? static_cast<int>(most_frames) : static_cast<int>(std::ceil(std::sqrt(std::max(count, 1.0))));
  const Vec2 whole = Vec2(columns, std::ceil(std::max(count, 1.0) / columns)) * Vec2(cell) + 1.0 * gap;
  if (std::max(whole.x, whole.y) > limits::kImageSide || whole.x * whole.y > limits::kImagePixels)
    throw Error(
        "--sheet",
        fmt::format("{} pictures would make a sheet of {}x{}, which is too large; give a smaller --size",
                    count, whole.x, whole.y));
  size = whole;
  const auto sound = std::ranges::find_if(jobs, [](const Job& job) { return !job.failure; });
  if (sound != jobs.end()) check_size_for(sound->output.image_format, size.x, size.y, sound->output.text());
  // The pixels, and their file.
  require_memory(std::int64_t{8} * size.x * size.y, "--sheet",
                 fmt::format("a sheet of {}x{}", size.x, size.y));
}

ContactSheet::ContactSheet(const std::vector<Job>& jobs, std::vector<std::string> views)
    : grid_(jobs), sheet_(grid_.size, {255, 255, 255}), views_(std::move(views)) {}

void ContactSheet::add(const Job& job, int frame, const Image& picture) {
  const glm::ivec2 corner =
      glm::ivec2(count_ % grid_.columns, count_ / grid_.columns) * grid_.cell + grid_.gap;
  ++count_;
  sheet_.paste(corner + (grid_.picture - job.size) / 2, picture);

  const EachRow* row = job.input.row.get();
  std::string caption = printable_text(
      row == nullptr ? job.input.name
                     : fmt::format("{}: {}", row->index + 1,
                                   row->table->columns.empty() ? "" : row->cell(0).text.substr(0, 200)));
  if (const auto& variant = job.input.variant; variant && !variant->empty())
    caption += ", " + printable_text(*variant);
  if (!views_.empty()) caption += ", " + views_[frame % views_.size()];

  if (job.frames.size() > 1 && views_.size() < 2) caption += fmt::format(", frame {}", frame);
  // A long one loses its start, since names mostly differ at the end.
  for (std::string_view rest = caption;
       Sheet::width_of(caption, grid_.em) > grid_.picture.x && rest.size() > 1;) {
    std::string shorter(rest.substr(1));
    while (!shorter.empty() && (shorter[0] & 0xc0) == 0x80) shorter.erase(0, 1);
    caption = "…" + shorter;
    rest = std::string_view(caption).substr(3);
  }
  const int indent = (grid_.picture.x - Sheet::width_of(caption, grid_.em)) / 2;
  sheet_.write(corner + glm::ivec2(indent, grid_.picture.y + grid_.em / 4), caption, grid_.em, {24, 26, 32});
}

}  // namespace tessera
