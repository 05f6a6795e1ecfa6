#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/batch/job.hpp"
#include "core/batch/seal.hpp"

namespace tessera {

/// Seals the frames of a job that writes a file for each, and knows them again. Any thread may use it.
class FrameSeals {
 public:
  /// Reads every file of the job's loaded scene.
  FrameSeals(const Job& job, const BatchSettings& settings);

  /// `files` are the contents of `Job::files_of(frame)`. The last of them, the picture, gets the seal,
  /// unless it may show footage other than what was there at the start.
  void seal(int frame, std::span<std::string> files) const;

  /// Whether the frame's files are whole and came from the same scene, assets and settings.
  bool is_written(int frame) const;

  /// Those of the job's frames that are not written.
  std::vector<int> missing_frames() const;

 private:
  const Job& job_;
  /// Empty if a file changed while it was read, so that it is unknown what the frames come from.
  std::optional<Checksum> origin_;
};

}  // namespace tessera
