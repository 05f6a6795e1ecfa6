#include "core/batch/resume.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "core/base/files.hpp"
#include "core/base/system/path_text.hpp"
#include "core/scene/expand/row.hpp"
#include "tessera/error.hpp"

namespace tessera {

FrameSeals::FrameSeals(const Job& job, const BatchSettings& settings) : job_(job) {
  // A change to another row of the table is none to this one.
  std::vector<std::filesystem::path> files = job.sources->files();
  std::erase(files, job.table);
  Checksum origin = fingerprint(job.input.path, files, settings.load);
  if (const std::shared_ptr<const EachRow>& row = job.input.row) {
    origin.add(fmt::format("{} {} {}", row->uses_number ? row->index + 1 : 0, row->table->has_decimal_commas,
                           row->table->has_decimal_points));
    for (const std::size_t i : row->used_columns)
      origin.add(row->table->columns[i]).add(row->cell(i).is_missing ? "" : "=" + row->cell(i).text);
  }
  if (!job.meshers.empty()) origin.add(job.meshers);
  for (const PassRequest& request : settings.passes) origin.add(request.text());
  // Eight bits are the default, so --bits 8 must give the same seal as no flag.
  if (settings.bits == 16) origin.add("--bits 16");
  if (settings.lossy) origin.add(fmt::format("--lossy {}", *settings.lossy));
  if (job.input.variant) origin.add(*job.input.variant);
  for (std::size_t i = 0; i < job.file_of_pass.size(); ++i) {
    if (job.file_of_pass[i] != i) origin.add(fmt::format("layer {}", i));
  }
  if (!job.sources->changed_file()) origin_ = origin;
}

void FrameSeals::seal(int frame, std::span<std::string> files) const {
  if (job_.sources->has_read_changed_file()) {
    job_.warnings->add(
        path_text(job_.input.path),
        "its footage changed during the run; --resume will render the frames from here on again");
    return;
  }
  if (!origin_) return;
  Checksum sum = Checksum(*origin_).add(std::to_string(frame));
  for (const std::string& pass : files.first(files.size() - 1)) sum.add(pass);
  add_seal(files.back(), job_.output.image_format, sum);
}

bool FrameSeals::is_written(int frame) const {
  if (!origin_) return false;
  Checksum sum = Checksum(*origin_).add(std::to_string(frame));
  try {
    const std::vector<std::filesystem::path> files = job_.files_of(frame);
    for (const std::filesystem::path& pass : std::span(files).first(files.size() - 1))
      sum.add(read_file(pass).view);
    return has_seal(read_file(job_.output.files->at(frame)).view, job_.output.image_format, sum);
  } catch (const Error&) {
    return false;
  }
}

std::vector<int> FrameSeals::missing_frames() const {
  constexpr int kWritten = -1;
  std::vector<int> frames = job_.frames;
  tbb::parallel_for(std::size_t{0}, frames.size(), [&](std::size_t i) {
    if (is_written(frames[i])) frames[i] = kWritten;
  });
  std::erase(frames, kWritten);
  return frames;
}

}  // namespace tessera
