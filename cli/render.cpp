#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <memory>

#include "cli/commands.hpp"
#include "cli/interrupts.hpp"
#include "cli/messages.hpp"
#include "cli/progress.hpp"
#include "cli/render_flags.hpp"
#include "cli/render_summary.hpp"
#include "core/base/files.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/system/resources.hpp"
#include "core/batch/watch.hpp"
#include "core/image/codecs.hpp"
#include "core/scene/expand/row.hpp"
#include "core/scene/options/view_options.hpp"
#include "core/scene/read/file_cache.hpp"
#include "core/tools/contact_sheet.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {
namespace {

struct RenderArguments : RenderFlags {
  std::vector<std::filesystem::path> inputs;
  std::optional<std::string> format;
  std::optional<std::string> shard;
  InputFilter filter;
  std::optional<std::string> cameras_file, boxes_file;
  BoxSettings boxes;
  bool sheet = false;
  bool resume = false;
  bool watch = false;
  bool print_scene = false;
};

BatchSettings checked_settings(const RenderArguments& arguments) {
  if (arguments.output == "-") {
    if (arguments.json) throw Error("--json", "stdout cannot hold both the frames and the summary");
    if (arguments.watch) throw Error("--watch", "it needs files to write, not stdout");
    if (terminal_width(kStdout))
      throw Error("-o", "stdout is a terminal; pipe the frames into a program or file");
  }
  if (arguments.watch && arguments.json) throw Error("--json", "--watch never ends, so it has no summary");
  BatchSettings settings = arguments.settings();
  if (arguments.watch && std::ranges::count(arguments.inputs, "-") > 0)
    throw Error("--watch", "it needs files to watch, not stdin");
  settings.load = with_stdin(settings.load, arguments.inputs);
  settings.cameras_file = arguments.cameras_file;
  settings.boxes_file = arguments.boxes_file;
  settings.boxes = arguments.boxes;
  if (!arguments.boxes_file && (arguments.boxes.of_objects || !arguments.boxes.left_out.empty()))
    throw Error(arguments.boxes.of_objects ? "--box-objects" : "--no-box", "it needs --write-boxes FILE");
  settings.format = arguments.format;
  settings.resume = arguments.resume;
  settings.filter = arguments.filter;
  if (arguments.quiet) settings.filter.on_passing_over = nullptr;
  if (arguments.shard) settings.shard = parse_shard(*arguments.shard);
  return settings;
}

std::string advice_on_stopping(const RenderArguments& arguments) {
  if (arguments.watch) return "Stopped watching.";
  if (arguments.sheet) return "Stopped. A sheet has to be started again.";
  if (choose_output(arguments.output, arguments.format, {}, true).stream) {
    return "Stopped. A video or stream has to be started again; numbered pictures can go on with --resume.";
  }
  return "Stopped. The frames written so far are whole; run the same command with --resume to go on.";
}

int print_scene(const RenderArguments& arguments) {
  if (arguments.inputs.size() != 1) throw Error("--print-scene", "it takes one input");
  if (arguments.output || arguments.format || arguments.frames || arguments.shard || arguments.resume ||
      arguments.watch || arguments.sheet || arguments.cameras_file || arguments.boxes_file ||
      arguments.bits || arguments.lossy || !arguments.passes.empty()) {
    throw Error("--print-scene",
                "it renders nothing, so leave out -o and the other flags about frames and files");
  }
  Warnings warnings(warning_listener(arguments.strict));
  const LoadOptions options = with_stdin(arguments.load, arguments.inputs);
  // Each row's scene in turn.
  for (const Input& input : options.each || options.variant ? expand_rows(arguments.inputs, {}, options)
                                                            : std::vector<Input>{{arguments.inputs[0]}})
    print(Scene::load(input.path, input.options_from(options), warnings).to_json());
  return kExitDone;
}

/// One pass over the inputs.
class RenderRun {
 public:
  RenderRun(const RenderArguments& arguments, BatchSettings settings, const std::atomic<bool>& stop)
      : arguments_(arguments), settings_(std::move(settings)), stop_(stop), summary_(arguments.json) {
    settings_.on_warning = [this](const std::string& place, const std::string& cause) {
      // Every row would say the same of the scene.
      if (arguments_.strict || !settings_.load.each) return tell(place, cause);
      said_.add(place, cause);
    };
    if (settings_.load.each) settings_.load.cache = std::make_shared<FileCache>();
    if (arguments.sheet)
      settings_.take_for_sheet = [this](const Job& job, int frame, const Image& picture) {
        sheet_->add(job, frame, picture);
      };
  }

  /// Leaves out the inputs that `earlier` has rendered, unless they have changed. Returns the exit status.
  int render(const RenderRun* earlier) {
    const SimdLevel level = arguments_.machine.simd_level();
    try {
      jobs_ = plan_jobs(arguments_.inputs, settings_);
      // Before sharing the frames out, so that every shard refuses alike.
      check_outputs(jobs_, settings_);
      keep_shard(jobs_, settings_.shard);
      if (arguments_.sheet)
        sheet_.emplace(jobs_, view_names(settings_.load.view.value_or("").find('{') == std::string::npos
                                             ? settings_.load
                                             : LoadOptions()));
      for (Job& job : jobs_) {
        // One that failed to load has no names, but it is missed in a file that all share.
        if (!job.boxes_file && settings_.boxes_file && settings_.boxes_file->find('{') == std::string::npos)
          job.boxes_file = std::filesystem::path(*settings_.boxes_file).lexically_normal();
        if (job.boxes_file) sharing_boxes_[*job.boxes_file].push_back(&job);
      }
      // A sheet needs every picture again, and so may a file of boxes.
      render_jobs(sheet_ || settings_.boxes_file ? nullptr : earlier, level);
      if (sheet_ && !stop_) write_sheet();
    } catch (const Error& error) {
      print_error(error);
      summary_.refuse(error.what());
      refused_ = true;
    }
    if (const std::string failures = summary_.failures_text(); !failures.empty()) print_note(failures);
    if (arguments_.json) summary_.print_as_json(arguments_.machine.thread_count(), level);
    return summary_.has_errors() ? kExitTrouble : kExitDone;
  }

  const std::vector<Job>& jobs() const { return jobs_; }

 private:
  void tell(const std::string& place, const std::string& cause) {
    warning_listener(arguments_.strict)(place, cause);
    summary_.warn(place, cause);
  }

  bool has_rendered(const Input& input) const {
    if (input.row) return false;
    const auto same = std::find_if(jobs_.begin(), jobs_.end(), [&](const Job& job) {
      return job.input.path == input.path && job.input.variant == input.variant;
    });
    return !refused_ && same != jobs_.end() && !same->failure && !same->sources->changed();
  }

  /// One with a gap would replace a whole one. But a bad row does not stop the rest.
  void write_sheet() {
    if (summary_.has_errors() && (!settings_.load.each || sheet_->empty()))
      return print_note(*settings_.output + " is not written, since an input failed.");
    std::string file;
    encode_image(sheet_->image(), required_image_format(*settings_.output), file, 1, settings_.lossy);
    write_file(*settings_.output, file);
    summary_.add_file(*settings_.output);
  }

  /// After the last of the jobs that share the file. Gaps count as in a sheet.
  void write_boxes_after(const Job& last) {
    if (!last.boxes_file || stop_) return;
    const std::vector<Job*>& sharers = sharing_boxes_.at(*last.boxes_file);
    if (sharers.back() != &last) return;
    std::vector<Boxes> scenes;
    for (Job* job : sharers) {
      if (std::optional<Boxes> boxes = std::exchange(job->boxes, {})) scenes.push_back(std::move(*boxes));
    }
    const std::string name = path_text(*last.boxes_file);
    if (scenes.size() < sharers.size() && (scenes.empty() || !settings_.load.each))
      return print_note(
          name + " is not written, since an input failed. Mend or --exclude it, and run with --resume.");
    write_file(*last.boxes_file, coco_text(scenes));
    summary_.add_file(name);
  }

  void render_jobs(const RenderRun* earlier, SimdLevel level) {
    std::vector<Job*> chosen;
    std::size_t frames = 0;
    for (Job& job : jobs_) {
      if (earlier != nullptr && earlier->has_rendered(job.input)) continue;
      chosen.push_back(&job);
      frames += job.frames.size();
    }
    Progress progress(frames, arguments_.quiet);
    // Rows share what the renderer derives from their meshes. Other inputs would only keep each other's in
    // memory.
    Renderer shared(level);
    if (std::ranges::all_of(chosen, [](const Job* job) { return is_row_of_one_picture(*job); })) {
      return run_rows(chosen, settings_, shared, stop_, [&](Job& job, const JobResult& result) {
        report_job(job, progress, [&](const OnFrame& on_frame) {
          std::ranges::for_each(result.frames, on_frame);
          if (result.failure) std::rethrow_exception(result.failure);
          return result.end;
        });
      });
    }
    for (Job* job : chosen) {
      std::optional<Renderer> own;
      const auto run = [&](const OnFrame& on_frame) {
        return run_job(*job, settings_, job->input.row ? shared : own.emplace(level), stop_, on_frame,
                       [&](double share) { progress.set_in_hand(share); });
      };
      if (stop_ || !report_job(*job, progress, run)) break;
    }
  }

  using OnFrame = std::function<void(const FrameOutcome&)>;

  /// False if the run is to end.
  bool report_job(Job& job, Progress& progress, const std::function<JobEnd(const OnFrame&)>& run) {
    summary_.begin(job);
    JobEnd end = JobEnd::kDone;
    try {
      end = run([&](const FrameOutcome& outcome) {
        keep_freed_memory();
        summary_.add(job, outcome);
        progress.advance(1, !outcome.skipped, outcome.frames_in_hand);
      });
      summary_.end(job, end);
      if (end == JobEnd::kDone && !arguments_.quiet && (!job.input.row || !job.frames.empty()))
        print_note(summary_.job_text());
    } catch (const std::exception& error) {
      const std::string message = error_text(error, path_text(job.input.path)) + row_note(job.input, error);
      // Ctrl-C ends ffmpeg too, which is no news.
      if (!stop_) errors_.print(message);
      summary_.fail(job, message);
      progress.advance(job.frames.size() - summary_.frames_done(), false);
    }
    job.scene.reset();
    if (end == JobEnd::kDone) write_boxes_after(job);
    return end == JobEnd::kDone;
  }

  const RenderArguments& arguments_;
  BatchSettings settings_;
  const std::atomic<bool>& stop_;
  RenderSummary summary_;
  ErrorPrinter errors_;
  Warnings said_{[this](const std::string& place, const std::string& cause) { tell(place, cause); }};
  std::vector<Job> jobs_;
  std::optional<ContactSheet> sheet_;
  std::map<std::filesystem::path, std::vector<Job*>> sharing_boxes_;
  bool refused_ = false;
};

int render_and_watch(const RenderArguments& arguments, const BatchSettings& settings,
                     const std::atomic<bool>& stop) {
  std::unique_ptr<RenderRun> earlier;
  while (!stop) {
    auto run = std::make_unique<RenderRun>(arguments, settings, stop);
    const int status = run->render(earlier.get());
    if (!arguments.watch || (run->jobs().empty() && !earlier)) return status;
    if (!arguments.quiet && !stop) print_note("Watching for changes; press Ctrl-C to stop.");
    wait_for_changes(arguments.inputs, settings, run->jobs(), stop);
    earlier = std::move(run);
  }
  return kExitDone;
}

int run_render(const RenderArguments& arguments) {
  if (arguments.print_scene) return arguments.machine.run([&] { return print_scene(arguments); });
  const BatchSettings settings = checked_settings(arguments);
  const Interrupts interrupts(advice_on_stopping(arguments));
  return arguments.machine.run([&] { return render_and_watch(arguments, settings, interrupts.stop()); });
}

}  // namespace

Command render_command() {
  auto arguments = std::make_shared<RenderArguments>();
  Command command{
      .name = "render",
      .summary = "Render scenes and models to pictures, sequences or video",
      .examples =
          {"tessera render scene.json",
           "tessera render scene.json --frames 0-99 -o 'frames/####.png' --resume",
           "tessera render scene.json --frames 0 --set /camera/fov=30 --pass depth=depth.exr",
           "tessera render chair.glb --turntable 120 -o chair.mp4",
           "tessera render models/ --size 512x512 -o 'thumbnails/{name}.png'",
           "tessera render scene.json -o - --format y4m | ffplay -vf setparams=colorspace=smpte170m -"},
      .run = [arguments] { return run_render(*arguments); }};
  command.argument(
      "INPUT", arguments->inputs,
      "Scene files, models (glTF, GLB, OBJ, STL, PLY, 3MF, STEP, IGES, FBX, DAE, 3DS, OFF), folders of "
      "them, or - for a scene on stdin");
  command.option("-o,--output", arguments->output, "OUT",
                 "A .png, .jpg, .webp, .bmp, .tga, .exr, .mp4, .webm, .gif, .apng or .y4m file, a folder/, "
                 "or - for stdout. "
                 "#### is the frame number and {name} the input's name. Default: renders/");
  command.option("--format", arguments->format, "FORMAT", "What -o - writes").suggest({"raw", "png", "y4m"});
  command.option("--shard", arguments->shard, "I/N",
                 "Render the I-th of N shares of the frames, counting from 1");
  command.flag("--sheet", arguments->sheet,
               "Tile all the pictures, with captions, into the one file that -o names");
  command.option("--write-cameras", arguments->cameras_file, "FILE",
                 "Also write each frame's camera, as a NeRF transforms.json");
  command.option("--write-boxes", arguments->boxes_file, "FILE",
                 "Also write each visible part's box and mask, as COCO");
  command.flag("--box-objects", arguments->boxes.of_objects,
               "Give each object one box, in place of each part");
  command.option("--no-box", arguments->boxes.left_out, "NAME",
                 "Give these parts or objects none; repeatable");
  command.flag("--resume", arguments->resume,
               "Skip frames already written from the same scene, assets and settings");
  command.flag("--watch", arguments->watch, "Render again whenever the scene or an asset is saved");
  command.flag("--print-scene", arguments->print_scene, "Print the scene as JSON, in place of rendering it");
  add_filter_flags(command, arguments->filter);
  arguments->add_to(command);
  return command;
}

}  // namespace tessera::cli
