#include "cli/render_summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <bit>

#include "cli/messages.hpp"
#include "cli/progress.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/scene/expand/row.hpp"

namespace tessera::cli {

void RenderSummary::begin(const Job& job) {
  since_job_.lap();
  inputs_.push_back({.path = path_text(job.input.path), .output = job.failure ? "" : job.output.text()});
  inputs_.back().seconds = job.load_seconds;
  if (job.input.row) inputs_.back().row = job.input.row->index + 1;
  inputs_.back().title =
      job.input.variant ? fmt::format("{} as {}", inputs_.back().path, in_quotes(job.input.variant_name({})))
                        : inputs_.back().path;
}

void RenderSummary::add(const Job& job, const FrameOutcome& outcome) {
  InputSummary& input = inputs_.back();
  input.width = job.scene->image().width;
  input.height = job.scene->image().height;
  ++(outcome.skipped ? input.skipped : input.rendered);
  if (outcome.skipped) return;
  if (job.frames.size() == 1 && job.output.files)
    input.output = path_text(job.output.files->at(outcome.frame));
  if (json_) {
    for (const std::filesystem::path& file : job.files_of(outcome.frame))
      input.files.push_back(path_text(file));
  }

  level_used_ = outcome.drawing.simd;
  total_.drawing.thread_slots |= outcome.drawing.thread_slots;
  total_.drawing.triangles += outcome.drawing.triangles;
  total_.drawing.rays += outcome.drawing.rays;
  total_.seconds.evaluate += outcome.seconds.evaluate;
  total_.drawing.seconds.prepare += outcome.drawing.seconds.prepare;
  total_.drawing.seconds.shadows += outcome.drawing.seconds.shadows;
  total_.drawing.seconds.rasterize += outcome.drawing.seconds.rasterize;
  total_.drawing.seconds.shade += outcome.drawing.seconds.shade;
  total_.drawing.seconds.trees += outcome.drawing.seconds.trees;
  total_.drawing.seconds.trace += outcome.drawing.seconds.trace;
  total_.drawing.seconds.ground += outcome.drawing.seconds.ground;
  total_.drawing.seconds.denoise += outcome.drawing.seconds.denoise;
  total_.seconds.passes += outcome.seconds.passes;
  total_.seconds.encode += outcome.seconds.encode;
  total_.seconds.write += outcome.seconds.write;
}

void RenderSummary::end(const Job& job, JobEnd how) {
  if (how == JobEnd::kDone && job.cameras_file) inputs_.back().files.push_back(path_text(*job.cameras_file));
  if (how == JobEnd::kDone && !job.frames.empty() && job.output.stream && job.output.files &&
      !job.output.is_sheet)
    inputs_.back().files.push_back(job.output.text());
  close(job, how == JobEnd::kDone ? "done" : "stopped");
}

void RenderSummary::fail(const Job& job, const std::string& message) {
  inputs_.back().error = message;
  errors_.push_back(message);
  close(job, "failed");
}

void RenderSummary::close(const Job& job, const char* status) {
  inputs_.back().status = status;
  inputs_.back().seconds += since_job_.seconds();
  load_seconds_ += job.load_seconds;
}

void RenderSummary::warn(const std::string& place, const std::string& cause) {
  const std::scoped_lock lock(warning_);
  warnings_.push_back(warning_text(place, cause));
}

std::string RenderSummary::job_text() const {
  const InputSummary& input = inputs_.back();
  const std::string skipped =
      input.skipped == 0 ? "" : fmt::format(", skipped {} already there", input.skipped);
  return fmt::format("{} -> {}: rendered {} in {}{}", input.path, input.output,
                     counted(input.rendered, "frame"), duration_text(input.seconds), skipped);
}

std::string RenderSummary::failures_text() const {
  std::vector<std::string> failed;
  for (const InputSummary& input : inputs_) {
    if (input.error)
      failed.push_back(input.row == 0 ? input.title : fmt::format("{}, row {}", input.title, input.row));
  }
  if (failed.empty() || inputs_.size() == 1) return "";
  return fmt::format("{} of {} inputs failed:\n  {}", failed.size(), inputs_.size(),
                     fmt::join(failed, "\n  "));
}

void RenderSummary::print_as_json(int threads, SimdLevel level) const {
  using Json = nlohmann::ordered_json;
  Json inputs = Json::array();
  Json files = Json::array();
  std::size_t rendered = 0, skipped = 0, failed = 0;
  for (const InputSummary& input : inputs_) {
    inputs.push_back({{"input", input.path},
                      {"status", input.status},
                      {"output", input.output},
                      {"width", input.width},
                      {"height", input.height},
                      {"frames", input.rendered},
                      {"skipped", input.skipped},
                      {"seconds", input.seconds}});
    if (input.row != 0) inputs.back()["row"] = input.row;
    if (input.error) inputs.back()["error"] = *input.error;
    for (const std::string& file : input.files) files.push_back(file);
    rendered += input.rendered;
    skipped += input.skipped;
    failed += input.error ? 1 : 0;
  }
  const FrameReport& drawing = total_.drawing;
  const Json seconds{{"total", since_start_.seconds()},     {"load", load_seconds_},
                     {"evaluate", total_.seconds.evaluate}, {"prepare", drawing.seconds.prepare},
                     {"shadows", drawing.seconds.shadows},  {"rasterize", drawing.seconds.rasterize},
                     {"shade", drawing.seconds.shade},      {"trees", drawing.seconds.trees},
                     {"trace", drawing.seconds.trace},      {"ground", drawing.seconds.ground},
                     {"denoise", drawing.seconds.denoise},  {"passes", total_.seconds.passes},
                     {"encode", total_.seconds.encode},     {"write", total_.seconds.write}};
  print_json({{"frames", rendered},
              {"skipped", skipped},
              {"failed", failed},
              {"triangles", drawing.triangles},
              {"rays", drawing.rays},
              {"simd", simd_level_name(level_used_.value_or(level))},
              {"threads", threads},
              {"threads_used", std::popcount(drawing.thread_slots)},
              {"seconds", seconds},
              {"inputs", inputs},
              {"files", files},
              {"warnings", warnings_},
              {"errors", errors_}});
}

}  // namespace tessera::cli
