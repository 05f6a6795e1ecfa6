#pragma once

#include <atomic>
#include <functional>

#include "core/batch/job.hpp"
#include "core/render/renderer.hpp"

namespace tessera {

/// What became of one frame.
struct FrameOutcome {
  int frame = 0;
  /// It was already written, so none of the figures apply.
  bool skipped = false;
  FrameReport drawing;
  /// Of the stages around the drawing.
  struct Seconds {
    double evaluate = 0;
    double passes = 0;
    double encode = 0;
    double write = 0;
  };
  Seconds seconds;
  /// What `on_progress` would get, now that this frame no longer counts.
  double frames_in_hand = 0;
};

enum class JobEnd { kDone, kStopped, kPipeClosed };

/// Draws and writes the job's frames on the threads of the caller's arena, a few at a time. Frames appear in
/// order, and `on_frame` is called after each. Meanwhile `on_progress` gets the sum of the shares that are
/// done of the frames in hand. No two calls of either overlap. Once `stop` is set, no frame or subframe is
/// begun. The first failure ends the job with an exception; the frames before it stay.
JobEnd run_job(Job& job, const BatchSettings& settings, Renderer& renderer, const std::atomic<bool>& stop,
               const std::function<void(const FrameOutcome&)>& on_frame,
               const std::function<void(double)>& on_progress = {});

/// What `run_job` would have told of a job, or thrown.
struct JobResult {
  JobEnd end = JobEnd::kDone;
  std::vector<FrameOutcome> frames;
  std::exception_ptr failure;
};

/// Whether the job is a row of `--each` with one picture for a file of its own, or one that has failed.
bool is_row_of_one_picture(const Job& job);

/// Runs such jobs side by side, as the frames of one job are. `on_job` gets them in order, and must not
/// throw.
void run_rows(std::span<Job* const> jobs, const BatchSettings& settings, Renderer& renderer,
              const std::atomic<bool>& stop, const std::function<void(Job&, const JobResult&)>& on_job);

}  // namespace tessera
