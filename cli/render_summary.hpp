#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "core/base/lap_timer.hpp"
#include "core/batch/pipeline.hpp"

namespace tessera::cli {

/// Adds up what a run of `render` did, and tells it in words or as JSON.
class RenderSummary {
 public:
  /// Only a summary that will be JSON keeps the name of every file.
  explicit RenderSummary(bool json) : json_(json) {}

  /// The frames and the end that follow belong to this job.
  void begin(const Job& job);
  void add(const Job& job, const FrameOutcome& outcome);
  void end(const Job& job, JobEnd how);
  /// One that all inputs share, once it is written.
  void add_file(const std::string& file) { inputs_.back().files.push_back(file); }
  /// Ends the job with an error.
  void fail(const Job& job, const std::string& message);
  /// An error that stops the whole run.
  void refuse(const std::string& message) { errors_.push_back(message); }
  /// Any thread may call it.
  void warn(const std::string& place, const std::string& cause);

  bool has_errors() const { return !errors_.empty(); }
  /// Of the current job.
  std::size_t frames_done() const { return inputs_.back().rendered + inputs_.back().skipped; }

  /// One line about the current job.
  std::string job_text() const;
  /// Names the inputs that failed, if there are several inputs. Otherwise empty.
  std::string failures_text() const;
  void print_as_json(int threads, SimdLevel level) const;

 private:
  struct InputSummary {
    std::string path;
    std::string output;
    /// Of `--each`, from 1.
    std::size_t row = 0;
    /// With its row or its variant.
    std::string title{};
    int width = 0;
    int height = 0;
    std::size_t rendered = 0;
    std::size_t skipped = 0;
    std::vector<std::string> files;
    std::string status;
    std::optional<std::string> error;
    double seconds = 0;
  };

  void close(const Job& job, const char* status);

  bool json_;
  LapTimer since_start_;
  LapTimer since_job_;
  std::vector<InputSummary> inputs_;
  std::vector<std::string> errors_;
  std::mutex warning_;
  std::vector<std::string> warnings_;
  double load_seconds_ = 0;
  /// Sums over the frames that were drawn.
  FrameOutcome total_;
  std::optional<SimdLevel> level_used_;
};

}  // namespace tessera::cli
