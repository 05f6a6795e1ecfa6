#include "core/batch/pipeline.hpp"

#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <list>
#include <mutex>

#include "core/base/folders.hpp"
#include "core/base/lap_timer.hpp"
#include "core/batch/boxes.hpp"
#include "core/batch/frame_stream.hpp"
#include "core/batch/memory_budget.hpp"
#include "core/batch/resume.hpp"
#include "core/batch/transforms_file.hpp"
#include "core/model/model.hpp"

namespace tessera {
namespace {

/// Thrown through the renderer to leave a frame unfinished.
struct FrameAbandoned : std::exception {};

/// A frame in flight. Its buffers serve one frame after another.
struct FrameSlot {
  FrameOutcome outcome;
  Image image;
  /// For an EXR.
  FloatImage light;
  /// How much of the frame is drawn, from 0 to 1.
  double share = 0;
  bool abandoned = false;
  /// The content of each pass's file, and then the encoded picture.
  std::vector<std::string> encoded;
  std::string_view for_stream;
  std::vector<PartMask> masks;
  /// Written, but not yet under their names.
  std::list<PendingFile> files;
  std::exception_ptr failure;
};

class FramePipeline {
 public:
  FramePipeline(Job& job, const BatchSettings& settings, Renderer& renderer, const std::atomic<bool>& stop,
                const std::function<void(double)>& on_progress)
      : job_(job),
        settings_(settings),
        stop_(stop),
        on_progress_(on_progress),
        scene_(job.load(settings.load)),
        renderer_(renderer) {
    if (job.output.stream && !job.output.is_sheet) {
      stream_.emplace(
          job.output,
          Footage{scene_.image(), scene_.fps(), job.frames.size(), scene_.audio(), job.frames.front()},
          settings.lossy);
    } else if (!job.output.stream) {
      seals_.emplace(job, settings);
    }
    for (const PassRequest& request : settings.passes) passes_.push_back(request.channel_in(scene_));
    if (job.boxes_file)
      boxes_.emplace(scene_, settings.boxes, is_model_file(job.input.path) ? job.input.name : "");
    if (!job.boxes_file && !scene_.is_random()) return;
    world_parts_ = scene_.world_parts();
    passes_.push_back({Pass::kPart});
  }

  JobEnd run(const std::function<void(const FrameOutcome&)>& on_frame) {
    // The files of the picture and of each pass.
    const int own_bytes_per_pixel =
        (job_.output.is_exr() || settings_.bits == 16 ? 8 : 4) + 12 * static_cast<int>(passes_.size());
    FloatImage light;
    // Frames leave in order, so a slot is free again by the time its turn comes round.
    std::vector<FrameSlot> slots(
        frames_in_flight(scene_, job_.frames, request_for(light, passes_), own_bytes_per_pixel));
    std::size_t begun = 0;
    bool abandoned = false;
    std::exception_ptr failure;

    const auto begin = [&](tbb::flow_control& flow) -> FrameSlot* {
      if (begun == job_.frames.size() || stop_ || halted_) {
        flow.stop();
        return nullptr;
      }
      FrameSlot& slot = slots[begun % slots.size()];
      slot.outcome = {.frame = job_.frames[begun++]};
      return &slot;
    };
    // An exception that reached oneTBB would cut short the loops of the other frames, so none does.
    const auto make = [&](FrameSlot* slot) {
      try {
        // While it waits for help with its own frame, a thread must not start on another.
        tbb::this_task_arena::isolate([&] { make_frame(*slot); });
      } catch (const FrameAbandoned&) {
        slot->abandoned = true;
      } catch (const std::exception&) {
        slot->failure = std::current_exception();
      }
      return slot;
    };
    const auto end = [&](FrameSlot* slot) {
      if (halted_) return;
      try {
        abandoned = slot->abandoned;
        halted_ = abandoned || !deliver_frame(*slot);
        if (halted_) return;
        const std::scoped_lock lock(reporting_);
        frames_in_hand_ -= std::exchange(slot->share, 0);
        slot->outcome.frames_in_hand = frames_in_hand_;
        on_frame(slot->outcome);
      } catch (const std::exception&) {
        failure = std::current_exception();
        halted_ = true;
      }
    };
    tbb::parallel_pipeline(slots.size(),
                           tbb::make_filter<void, FrameSlot*>(tbb::filter_mode::serial_in_order, begin) &
                               tbb::make_filter<FrameSlot*, FrameSlot*>(tbb::filter_mode::parallel, make) &
                               tbb::make_filter<FrameSlot*, void>(tbb::filter_mode::serial_in_order, end));

    if (failure) std::rethrow_exception(failure);
    if (abandoned) return JobEnd::kStopped;
    if (halted_) return JobEnd::kPipeClosed;
    // Ctrl-C reaches ffmpeg too, which then ends its video early.
    if (begun < job_.frames.size() || (stream_ && stop_)) return JobEnd::kStopped;
    if (stream_) stream_->finish();
    if (job_.cameras_file) write_cameras();
    job_.boxes = std::move(boxes_);
    return JobEnd::kDone;
  }

 private:
  FrameRequest request_for(FloatImage& light, std::span<FilmChannel> passes) const {
    return {.sixteen_bits = settings_.bits == 16 && job_.output.is_png(),
            .light = job_.output.is_exr() ? &light : nullptr,
            .channels = passes};
  }

  /// All the work that frames can do side by side.
  void make_frame(FrameSlot& slot) {
    FrameOutcome& outcome = slot.outcome;
    const std::vector<std::filesystem::path> paths = job_.files_of(outcome.frame);
    if (settings_.resume) {
      for (const std::filesystem::path& path : paths) PendingFile::remove_draft(path);
      outcome.skipped = seals_->is_written(outcome.frame);
      if (outcome.skipped && boxes_) {
        FilmChannel parts{Pass::kPart};
        renderer_.render_channels(scene_.snapshot(outcome.frame, *job_.warnings), {&parts, 1});
        slot.masks = boxes_->masks_in(parts.image);
      }
      if (outcome.skipped) return;
    }

    LapTimer timer;
    Snapshot snapshot = scene_.snapshot(outcome.frame, *job_.warnings);
    // A GIF's pixels are opaque or clear, so a soft shadow would be a blot.
    if (job_.output.stream == StreamFormat::kGif && snapshot.image.background.a < 1 && snapshot.ground) {
      snapshot.ground.reset();
      if (std::ranges::count(passes_, Pass::kShadow, &FilmChannel::pass) > 0)
        job_.warnings->add("--pass",
                           "the shadow pass is empty, since a transparent GIF is drawn without the ground");
    }
    outcome.seconds.evaluate = timer.lap();
    std::vector<FilmChannel> passes = passes_;
    FrameRequest request = request_for(slot.light, passes);
    request.on_progress = [&](double share) { note_progress(slot, share); };
    outcome.drawing = renderer_.render(snapshot, slot.image, request);
    timer.lap();

    if (!world_parts_.empty()) {
      if (boxes_) slot.masks = boxes_->masks_in(passes.back().image);
      warn_if_blank(passes.back().image, world_parts_, job_.input.title(), outcome.frame, *job_.warnings);
      passes.pop_back();
    }
    const auto layers_in = [&](std::size_t file) {
      std::vector<ExrLayer> layers;
      for (std::size_t i = 0; i < passes.size(); ++i) {
        if (job_.file_of_pass[i] == file) layers.push_back({settings_.passes[i].text(), &passes[i].image});
      }
      return layers;
    };
    const double aspect = snapshot.image.pixel_aspect;
    slot.encoded.resize(paths.size() + (job_.output.stream ? 1 : 0));
    for (std::size_t i = 0, file = 0; i < passes.size(); ++i) {
      const std::vector<ExrLayer> layers = layers_in(i);
      if (layers.size() > 1) slot.encoded[file++] = encode_exr_layers(layers, aspect);
      if (layers.size() == 1)
        slot.encoded[file++] =
            encode_pass(settings_.passes[i], std::exchange(passes[i].image, {}), aspect, *job_.warnings);
    }
    if (!passes.empty()) outcome.seconds.passes = outcome.drawing.seconds.passes + timer.lap();
    if (stream_) {
      slot.for_stream = stream_->encode(slot.image, slot.encoded.back());
    } else if (seals_) {
      if (job_.output.is_exr()) {
        slot.encoded.back() =
            encode_light_exr(slot.light, slot.image.opaque, aspect, layers_in(Job::kInPicture));
      } else {
        encode_image(slot.image, job_.output.image_format, slot.encoded.back(), aspect, settings_.lossy);
      }
      seals_->seal(outcome.frame, slot.encoded);
    }
    outcome.seconds.encode = timer.lap();

    for (std::size_t i = 0; i < paths.size(); ++i) slot.files.emplace_back(paths[i]).write(slot.encoded[i]);
    outcome.seconds.write = timer.lap();
  }

  /// Lists every frame of the job, even those that `--resume` skipped.
  void write_cameras() const {
    const auto from_folder = [&](const FilePattern& files, int frame) {
      return seen_from(*job_.cameras_file, files.at(frame));
    };
    // A PNG of 8 bits is only a preview.
    const auto depth = std::ranges::find_if(settings_.passes, [](const PassRequest& pass) {
      return pass.pass == Pass::kDepth && (pass.format != PassFormat::kPng || pass.sixteen_bits);
    });
    std::vector<CameraRecord> records;
    for (const int frame : job_.frames) {
      const Snapshot snapshot = scene_.snapshot(frame, *job_.warnings);
      CameraRecord& record = records.emplace_back(CameraRecord{snapshot.camera, snapshot.image});
      if (!job_.output.stream) record.files.emplace_back("file_path", from_folder(*job_.output.files, frame));
      if (depth != settings_.passes.end())
        record.files.emplace_back("depth_file_path",
                                  from_folder(job_.pass_files[depth - settings_.passes.begin()], frame));
    }
    write_file(*job_.cameras_file, transforms_text(records));
  }

  void note_progress(FrameSlot& slot, double share) {
    // A frame that is all drawn is worth writing.
    if (share < 1 && (stop_ || halted_)) throw FrameAbandoned();
    const std::scoped_lock lock(reporting_);
    frames_in_hand_ += share - std::exchange(slot.share, share);
    if (on_progress_) on_progress_(frames_in_hand_);
  }

  /// The work that has to be in order. False if the reader has closed the pipe.
  bool deliver_frame(FrameSlot& slot) {
    if (slot.failure) std::rethrow_exception(slot.failure);
    scene_.warn_of_fallbacks(slot.outcome.drawing.fallbacks, slot.outcome.frame, *job_.warnings);

    const LapTimer timer;
    for (PendingFile& file : slot.files) file.commit();
    slot.files.clear();
    if (const int frame = slot.outcome.frame; boxes_)
      boxes_->add(frame, job_.output.files ? seen_from(*job_.boxes_file, job_.output.files->at(frame)) : "",
                  scene_.size_at(frame), std::move(slot.masks));
    if (job_.output.is_sheet) settings_.take_for_sheet(job_, slot.outcome.frame, slot.image);
    const bool delivered = !stream_ || stream_->write(slot.for_stream);
    slot.outcome.seconds.write += timer.seconds();
    return delivered;
  }

  Job& job_;
  const BatchSettings& settings_;
  const std::atomic<bool>& stop_;
  const std::function<void(double)>& on_progress_;
  const Scene& scene_;
  Renderer& renderer_;
  /// With no images. If there are `world_parts_`, a `part` pass follows those that are written.
  std::vector<FilmChannel> passes_;
  std::vector<bool> world_parts_;
  std::optional<Boxes> boxes_;
  std::optional<FrameStream> stream_;
  std::optional<FrameSeals> seals_;
  std::atomic<bool> halted_ = false;
  /// Guards the shares and the calls that report them.
  std::mutex reporting_;
  double frames_in_hand_ = 0;
};

}  // namespace

JobEnd run_job(Job& job, const BatchSettings& settings, Renderer& renderer, const std::atomic<bool>& stop,
               const std::function<void(const FrameOutcome&)>& on_frame,
               const std::function<void(double)>& on_progress) {
  if (job.failure) std::rethrow_exception(job.failure);
  if (job.frames.empty()) return JobEnd::kDone;
  return FramePipeline(job, settings, renderer, stop, on_progress).run(on_frame);
}

bool is_row_of_one_picture(const Job& job) {
  return job.input.row && (job.failure || (job.frames.size() <= 1 && !job.output.stream));
}

void run_rows(std::span<Job* const> jobs, const BatchSettings& settings, Renderer& renderer,
              const std::atomic<bool>& stop, const std::function<void(Job&, const JobResult&)>& on_job) {
  // The first that loads stands for them all.
  std::size_t in_flight = 1;
  const auto sound =
      std::ranges::find_if(jobs, [](const Job* job) { return !job->failure && !job->frames.empty(); });
  try {
    if (sound != jobs.end())
      in_flight =
          frames_in_flight((*sound)->load(settings.load), std::vector(jobs.size(), (*sound)->frames[0]), {},
                           8 + 12 * static_cast<int>(settings.passes.size()));
  } catch (const Error&) {
    (*sound)->failure = std::current_exception();
  }
  using Done = std::pair<Job*, JobResult>;
  std::size_t begun = 0;
  const auto begin = [&](tbb::flow_control& flow) -> Job* {
    if (begun < jobs.size() && !stop) return jobs[begun++];
    flow.stop();
    return nullptr;
  };
  const auto run = [&](Job* job) {
    Done done{job, {}};
    try {
      tbb::this_task_arena::isolate([&] {
        done.second.end = run_job(*job, settings, renderer, stop,
                                  [&](const FrameOutcome& frame) { done.second.frames.push_back(frame); });
      });
    } catch (const std::exception&) {
      done.second.failure = std::current_exception();
    }
    return done;
  };
  tbb::parallel_pipeline(
      in_flight, tbb::make_filter<void, Job*>(tbb::filter_mode::serial_in_order, begin) &
                     tbb::make_filter<Job*, Done>(tbb::filter_mode::parallel, run) &
                     tbb::make_filter<Done, void>(tbb::filter_mode::serial_in_order, [&](const Done& done) {
                       on_job(*done.first, done.second);
                     }));
}

}  // namespace tessera
