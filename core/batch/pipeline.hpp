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
};

enum class JobEnd { kDone, kStopped, kPipeClosed };

/// Draws and writes the job's frames on the threads of the caller's arena, a few at a time. Frames appear in
/// order, and `on_frame` is called after each, one call at a time. No frame is begun once `stop` is set. The
/// first failure ends the job with an exception; the frames before it stay.
JobEnd run_job(Job& job, const BatchSettings& settings, SimdLevel level, const std::atomic<bool>& stop,
               const std::function<void(const FrameOutcome&)>& on_frame);

}  // namespace tessera
