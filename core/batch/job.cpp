#include "core/batch/job.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/base/files.hpp"
#include "core/base/lap_timer.hpp"
#include "core/base/placeholders.hpp"
#include "core/base/system/path_text.hpp"
#include "core/batch/output_check.hpp"
#include "core/batch/resume.hpp"
#include "core/model/model.hpp"
#include "core/scene/expand/row.hpp"
#include "core/scene/options/view_options.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

void check_stream(const Output& output, const BatchSettings& settings) {
  if (output.stream && settings.resume) {
    throw Error("--resume",
                "a video or stream cannot be resumed; write numbered pictures, such as -o frames/####.png");
  }
  if (output.stream && output.files && settings.shard.count > 1 && !settings.load.each) {
    throw Error("--shard",
                "shards cannot share one video; write numbered pictures, such as -o frames/####.png");
  }
}

void check_settings(const BatchSettings& settings, std::size_t input_count) {
  const Output output = choose_output(settings.output, settings.format, {}, false);
  // A malformed --frames is reported once, not for every input.
  if (settings.frames && input_count > 1 && !settings.load.each) check_frames_syntax(*settings.frames);
  if (settings.bits && settings.bits != 8 && settings.bits != 16) {
    throw Error("--bits", fmt::format("expected 8 or 16, not {}", *settings.bits));
  }
  if (settings.take_for_sheet) {
    if (!settings.output || output.stream || output.is_exr() || output.files->text() != *settings.output ||
        output.files->is_numbered())
      throw Error("--sheet", "-o must name one .png, .jpg, .webp, .bmp or .tga file for it");
    if (settings.resume || settings.shard.count > 1 || settings.bits == 16)
      throw Error(
          "--sheet",
          "a sheet is made in one run and with 8 bits, so --resume, --shard and --bits 16 do not apply");
  }
  if ((settings.cameras_file || settings.boxes_file) && settings.shard.count > 1)
    throw Error(settings.cameras_file ? "--write-cameras" : "--write-boxes",
                "shards cannot share one file; once they are done, run without --shard and with --resume");
  const bool has_png_pass = std::ranges::count(settings.passes, PassFormat::kPng, &PassRequest::format) > 0;
  if (settings.bits && !output.is_png() && !has_png_pass) {
    throw Error("--bits", output.is_exr()
                              ? "an EXR always holds half floats, so leave the flag out"
                              : "it is for PNG only; write .png files, or a stream with --format png");
  }
  if (settings.lossy && (output.stream || (output.image_format != ImageFormat::kJpeg &&
                                           output.image_format != ImageFormat::kWebp)))
    throw Error("--lossy", "it is for .jpg and .webp files only");
  check_stream(output, settings);
  if (output.stream == StreamFormat::kY4m && !output.files && input_count > 1) {
    throw Error("--format", "a y4m stream holds one input");
  }
}

void require_numbered(const FilePattern& files, const Job& job) {
  if (files.is_numbered() || job.frames.size() <= 1) return;
  throw Error(
      path_text(job.input.path),
      fmt::format("{} frames cannot go into the one file {}; put #### in its name, or pick one with --frames",
                  job.frames.size(), files.text()));
}

/// Passes that name one EXR are its layers.
std::vector<std::size_t> files_for_passes(const Job& job, std::span<const PassRequest> passes) {
  const auto is_same = [](const FilePattern& a, const FilePattern& b) {
    const auto plain = [](const FilePattern& files) {
      return std::filesystem::absolute(files.text()).lexically_normal();
    };
    return plain(a) == plain(b);
  };
  std::vector<std::size_t> files;
  for (std::size_t i = 0; i < passes.size(); ++i) {
    std::size_t file = i;
    for (std::size_t k = 0; k < i && passes[i].format == PassFormat::kExr; ++k) {
      if (!is_same(job.pass_files[k], job.pass_files[i])) continue;
      if (passes[k].text() == passes[i].text())
        throw Error("--pass", passes[i].text() + " is named twice for one file");
      file = files[k];
    }
    files.push_back(job.output.is_exr() && is_same(*job.output.files, job.pass_files[i]) ? Job::kInPicture
                                                                                         : file);
  }
  return files;
}

void settle_outputs(Job& job, const BatchSettings& settings) {
  const std::shared_ptr<const EachRow>& row = job.input.row;
  // A row's scene is loaded again in its turn.
  LoadOptions options = settings.load;
  options.is_outline = row != nullptr;
  const int frame_count = job.load(options).frames();
  const auto filled = [&](std::string_view text) {
    return fill_placeholders(text,
                             [&](std::string_view name) { return row ? row->text_for(name) : std::nullopt; });
  };
  job.frames = settings.frames ? parse_frames(filled(*settings.frames), frame_count,
                                              path_text(job.input.path) + ": --frames")
                               : all_frames(frame_count);
  const FileNaming naming{job.input.name,
                          options.cameras ? job.scene->camera_names() : view_names(for_row(options, row)),
                          options.cameras ? "camera" : "view",
                          row,
                          job.input.variant_name(options),
                          job.input.variant.has_value()};
  const FileNaming of_all_frames{.input = job.input.name, .row = row, .variant = naming.variant};
  job.size = {job.scene->image().width, job.scene->image().height};
  for (std::size_t i = 0; !job.scene->has_one_size() && i < job.frames.size(); ++i)
    job.size = glm::max(job.size, job.scene->size_at(job.frames[i]));
  job.output = choose_output(settings.output, settings.format, naming, frame_count > 1);
  job.output.is_sheet = static_cast<bool>(settings.take_for_sheet);
  if (job.output.is_sheet) job.output.stream = StreamFormat::kRaw;
  if (job.output.stream && !job.scene->has_one_size())
    throw Error(path_text(job.input.path),
                "its cameras differ in size, so they cannot share one file; write numbered pictures, or give "
                "a --size");
  if (settings.cameras_file) {
    if (job.scene->is_orthographic())
      throw Error(path_text(job.input.path),
                  "--write-cameras needs a perspective camera, since its format has no other kind");
    job.cameras_file = FilePattern(*settings.cameras_file, of_all_frames).at(0);
  }
  if (settings.boxes_file) {
    job.boxes_file = FilePattern(*settings.boxes_file, of_all_frames).at(0).lexically_normal();
    for (const std::string& selector : settings.boxes.left_out) {
      try {
        parts_left_out(*job.scene, selector);
      } catch (const Error&) {
        job.box_misfits[selector] = std::current_exception();
      }
    }
  }
  if (settings.load.audio && job.output.stream != StreamFormat::kMp4 &&
      job.output.stream != StreamFormat::kWebm)
    job.warnings->add("--audio", "it has no effect, since only .mp4 and .webm hold sound");
  if (row && row->index == 0 && row->used_columns.empty())
    job.warnings->add(row->table->name,
                      "no column is used; its header was taken to be " + listed_briefly(row->table->columns));
  if (job.output.stream == StreamFormat::kWebp && job.scene->fps() > 90)
    job.warnings->add(
        path_text(job.input.path),
        "players slow a WebP of more than 90 frames a second; write a video, or lower the rate");
  // Whether a WebP is a stream depends on the input.
  check_stream(job.output, settings);
  if (!job.output.stream) require_numbered(*job.output.files, job);
  for (const PassRequest& pass : settings.passes) {
    pass.channel_in(*job.scene);
    require_numbered(job.pass_files.emplace_back(pass.files, naming), job);
  }
  job.file_of_pass = files_for_passes(job, settings.passes);
}

/// If its name is forgotten, the flag takes the first of the inputs. So it replaces only files that hold
/// `mark`.
void refuse_foreign_file(const std::filesystem::path& file, const std::string& what, std::string_view mark,
                         std::string_view usual_name) {
  if (std::error_code missing; !std::filesystem::is_regular_file(file, missing) || !is_renderable_file(file))
    return;
  const Bytes bytes = read_file(file);
  if (bytes.view.empty() || bytes.view.find(mark) != std::string_view::npos) return;
  throw Error(
      "--write-" + what,
      fmt::format("it would overwrite {}, which holds no {}; the flag needs a name of its own, such as {}",
                  path_text(file), what, usual_name));
}

/// What is wrong for all rows is said once.
void check_row_outputs(const std::vector<Input>& inputs, const BatchSettings& settings) {
  const FileNaming naming{.row = inputs[0].row};
  const bool has_own_names = inputs.front().path != inputs.back().path && inputs[0].row != inputs[1].row;
  const auto check = [&](const std::string& flag, const FilePattern& files) {
    if (!files.differs_by_row() && !has_own_names && inputs.front().row != inputs.back().row)
      throw Error(flag, "every row would write the same file; put {row} or a {COLUMN} in its name");
  };
  const Output output = choose_output(settings.output, settings.format, naming, false);
  if (output.files && !settings.take_for_sheet) check("-o", *output.files);
  for (const PassRequest& pass : settings.passes) check("--pass", {pass.files, naming});
  if (settings.cameras_file) check("--write-cameras", {*settings.cameras_file, naming});
}

void check_variant_outputs(const std::vector<Input>& inputs, const BatchSettings& settings) {
  const auto are_variants = [](const Input& a, const Input& b) { return a.path == b.path && a.row == b.row; };
  if (std::ranges::adjacent_find(inputs, are_variants) == inputs.end() || settings.take_for_sheet) return;
  const auto files_for = [&](const char* variant) {
    return choose_output(settings.output, settings.format, {.variant = variant, .has_variants = true}, false);
  };
  if (files_for("a").files && files_for("a").text() == files_for("b").text())
    throw Error("-o", "every variant would write the same file; put {variant} in its name");
}

void admit_frames(const Job& job, const BatchSettings& settings, OutputCheck& check) {
  std::optional<FrameSeals> seals;
  for (const int frame : job.frames) {
    const std::vector<std::filesystem::path> files = job.files_of(frame);
    const bool may_be_finished = settings.resume && std::ranges::any_of(files, is_read_only);
    if (may_be_finished && !seals) seals.emplace(job, settings);
    const bool is_finished = may_be_finished && seals->is_written(frame);
    for (const std::filesystem::path& file : files)
      is_finished ? check.admit_finished(file, &job.input.path) : check.admit(file, &job.input.path);
  }
}

void admit_outputs(const Job& job, const BatchSettings& settings, OutputCheck& check,
                   std::set<std::filesystem::path>& shared) {
  const Output& output = job.output;
  if (job.cameras_file) {
    check.admit(*job.cameras_file, &job.input.path);
    refuse_foreign_file(*job.cameras_file, "cameras", "\"transform_matrix\"", "transforms.json");
  }
  if (job.boxes_file && shared.insert(*job.boxes_file).second) {
    check.admit(*job.boxes_file, &job.input.path);
    refuse_foreign_file(*job.boxes_file, "boxes", "\"annotations\"", "boxes.json");
  }
  if (output.stream && output.files && (!output.is_sheet || shared.emplace().second))
    check.admit(output.files->at(0), &job.input.path);
  if (output.files && !job.frames.empty() && !output.is_sheet)
    check_size_for(output.image_format, job.size.x, job.size.y, path_text(output.files->at(job.frames[0])));
  if (constexpr int kMostH264Side = 16384;
      output.stream == StreamFormat::kMp4 && std::max(job.size.x, job.size.y) > kMostH264Side)
    throw Error(output.text(), fmt::format("a side of an MP4 video may be at most {} pixels", kMostH264Side));
  admit_frames(job, settings, check);
}

}  // namespace

const Scene& Job::load(const LoadOptions& options) {
  if (scene) return *scene;
  const LapTimer timer;
  sources = std::make_shared<Sources>();
  if (input.row) sources->add_file(table = std::filesystem::absolute(input.row->table->name));
  scene = Scene::load(input.path, input.options_from(options), *warnings, sources);
  meshers.clear();
  for (const auto& model : scene->models()) meshers += model->mesher;
  load_seconds += timer.seconds();
  return *scene;
}

std::vector<std::filesystem::path> Job::files_of(int frame) const {
  std::vector<std::filesystem::path> files;
  files.reserve(pass_files.size() + 1);
  for (std::size_t i = 0; i < file_of_pass.size(); ++i) {
    if (file_of_pass[i] == i) files.push_back(pass_files[i].at(frame));
  }
  if (!output.stream) files.push_back(output.files->at(frame));
  return files;
}

std::vector<Job> plan_jobs(const std::vector<std::filesystem::path>& inputs, const BatchSettings& settings) {
  const std::vector<Input> found = expand_rows(inputs, settings.filter, settings.load);
  if (found.empty()) throw Error(path_text(inputs.front()), "the folder holds no scene or model");
  check_settings(settings, found.size());
  if (settings.load.each) check_row_outputs(found, settings);

  check_variant_outputs(found, settings);
  std::vector<Job> jobs;
  std::uintmax_t loaded_bytes = 0;
  for (const Input& input : found) {
    Job& job =
        jobs.emplace_back(Job{.input = input, .warnings = std::make_unique<Warnings>(settings.on_warning)});
    try {
      settle_outputs(job, settings);
    } catch (const std::exception&) {
      job.failure = std::current_exception();
      job.frames.clear();
    }
    loaded_bytes += job.sources->total_bytes();
    if (job.failure || input.row || (found.size() > 1 && loaded_bytes > kKeptFileBytes)) job.scene.reset();
  }
  return jobs;
}

void check_outputs(std::vector<Job>& jobs, const BatchSettings& settings) {
  for (const std::string& selector : settings.boxes.left_out) {
    if (!jobs.empty() &&
        std::ranges::all_of(jobs, [&](const Job& job) { return job.box_misfits.contains(selector); }))
      std::rethrow_exception(jobs[0].box_misfits.at(selector));
  }
  OutputCheck check;
  for (const Job& job : jobs) check.protect(*job.sources);
  // The files that several jobs may write together. The empty path stands for the sheet.
  std::set<std::filesystem::path> shared;
  for (Job& job : jobs) {
    try {
      if (!job.failure) admit_outputs(job, settings, check, shared);
    } catch (const Error&) {
      if (!job.input.row || job.output.is_sheet) throw;
      job.failure = std::current_exception();
      job.frames.clear();
    }
  }
}

void keep_shard(std::vector<Job>& jobs, Shard shard) {
  std::size_t dealt = 0;
  for (Job& job : jobs) {
    // A video is dealt out whole.
    const bool is_whole = job.output.stream && job.output.files;
    const std::size_t count = is_whole ? 1 : job.frames.size();
    if (!is_whole) job.frames = frames_of_shard(job.frames, shard, dealt);
    if (is_whole && frames_of_shard(std::vector{0}, shard, dealt).empty()) job.frames.clear();
    dealt += count;
  }
}

}  // namespace tessera
