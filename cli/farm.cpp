#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <list>
#include <memory>
#include <tuple>

#include "cli/commands.hpp"
#include "cli/messages.hpp"
#include "cli/render_flags.hpp"
#include "core/base/folders.hpp"
#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/system/process.hpp"
#include "core/base/text.hpp"
#include "core/batch/resume.hpp"
#include "core/batch/slurm.hpp"
#include "core/scene/read/file_cache.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {
namespace {

struct FarmArguments : RenderFlags {
  std::filesystem::path scene;
  int jobs = 1;
  bool wait = false;
  bool dry_run = false;
  std::vector<std::string> sbatch_arguments;
};

[[noreturn]] void refuse_stream() {
  throw Error("-o",
              "the tasks cannot share one video or stream; write numbered pictures, such as frames/####.png");
}

/// One job, or one for each row.
std::vector<Job> plan_farm_jobs(const FarmArguments& arguments, const BatchSettings& settings) {
  if (arguments.output == "-" || choose_output(arguments.output, {}, {}, false).stream) refuse_stream();
  if (std::filesystem::is_directory(arguments.scene)) {
    throw Error(path_text(arguments.scene), "farm takes one scene or model, not a folder");
  }
  std::vector<Job> jobs = plan_jobs({arguments.scene}, settings);
  check_outputs(jobs, settings);
  for (Job& job : jobs) {
    if (job.failure && !job.input.row && !job.input.variant) std::rethrow_exception(job.failure);
    // Whether a WebP is a stream depends on the input.
    if (job.output.stream) refuse_stream();
    job.scene.reset();
  }
  return jobs;
}

/// Prints the faults of the rows that have them, and takes those out.
std::vector<std::string> take_out_failures(std::vector<Job>& jobs) {
  std::vector<std::string> messages;
  for (const Job& job : jobs) {
    try {
      if (job.failure) std::rethrow_exception(job.failure);
    } catch (const std::exception& error) {
      print_error(
          messages.emplace_back(error_text(error, path_text(job.input.path)) + row_note(job.input, error)));
    }
  }
  std::erase_if(jobs, [](const Job& job) { return job.failure != nullptr; });
  if (jobs.empty()) throw Error("", "no row or variant can be rendered");
  return messages;
}

std::vector<std::string> render_words(const FarmArguments& arguments, const Job& job,
                                      const std::vector<int>& missing) {
  // Linux limits one word to 128 KB. With all the frames, --resume still skips the same, but the shares are
  // less even.
  constexpr std::size_t kLongestList = 100'000;
  const bool is_one_of_several = job.input.row || job.input.variant;
  std::string frames = is_one_of_several ? "" : format_frames(missing);
  if (frames.size() > kLongestList) frames = format_frames(job.frames);

  std::vector<std::string> words{path_text(program_file()), "render", "-o", *arguments.output};
  // Rows and variants lack different frames.
  if (!is_one_of_several || arguments.frames)
    words.insert(words.end(), {"--frames", is_one_of_several ? *arguments.frames : frames});
  words.emplace_back("--resume");
  for (const std::string& word : words_of(arguments.load)) words.push_back(word);
  for (const std::string& pass : arguments.passes) words.insert(words.end(), {"--pass", pass});
  if (arguments.bits) words.insert(words.end(), {"--bits", std::to_string(*arguments.bits)});
  if (arguments.lossy) words.insert(words.end(), {"--lossy", std::to_string(*arguments.lossy)});
  if (arguments.machine.simd) words.insert(words.end(), {"--simd", *arguments.machine.simd});
  if (arguments.strict) words.emplace_back("--strict");
  return words;
}

JobArray job_array_for(const FarmArguments& arguments, const std::vector<Job>& jobs,
                       const std::vector<int>& missing) {
  const Job& job = jobs.front();
  std::filesystem::path folder = real_path(job.output.files->folder());
  for (const Job& other : jobs) {
    while (!lies_within(other.output.files->folder(), folder) && folder.has_relative_path())
      folder = folder.parent_path();
  }
  return {.name = job.input.name,
          .tasks = std::min(arguments.jobs, static_cast<int>(missing.size())),
          .render_words = render_words(arguments, job, missing),
          .scene = arguments.scene,
          .threads = arguments.machine.threads,
          .working_folder = std::filesystem::current_path(),
          .log_folder = folder,
          .sbatch_arguments = arguments.sbatch_arguments,
          .wait = arguments.wait};
}

/// As a command that can be pasted into a shell.
std::string job_text(const JobArray& array) {
  const std::string script = array.script();
  std::string end = "JOB";
  while (script.find("\n" + end + "\n") != std::string::npos) end += '_';
  return fmt::format("{} <<'{}'\n{}{}\n", shell_line(array.sbatch_words()), end, script, end);
}

Submission submit_array(const FarmArguments& arguments, const JobArray& array, std::size_t frames) {
  std::error_code trouble;
  std::filesystem::create_directories(array.log_folder, trouble);
  if (trouble) throw Error(path_text(array.log_folder), "cannot make the folder: " + trouble.message());
  Submission submission;
  array.submit([&](const Submission& submitted) {
    submission = submitted;
    const bool numbered = !submitted.number.empty();
    const bool elsewhere = !submitted.cluster.empty();
    if (numbered && !arguments.json) print(submitted.number + "\n");
    if (arguments.quiet) return;
    print_note(fmt::format("Submitted {}{}: {} in {}, with logs in {}",
                           numbered ? "job " + submitted.number : "a job whose number sbatch did not print",
                           elsewhere ? " on cluster " + submitted.cluster : "", counted(frames, "frame"),
                           counted(array.tasks, "task"), path_text(array.log_folder)));
    // Without a number, the waiting is already over.
    if (arguments.wait && numbered) {
      print_note(fmt::format("Waiting. Ctrl-C leaves the job running; `scancel {}{}` ends it.",
                             elsewhere ? "-M " + shell_word(submitted.cluster) + " " : "", submitted.number));
    }
  });
  return submission;
}

Error missing_frames_error(const Job& job, const std::vector<int>& missing) {
  const std::string count = counted(missing.size(), "frame");
  if (const auto file = job.sources->changed_file()) {
    return {
        path_text(job.input.path),
        fmt::format(
            "the scene changed after the job was submitted ({} was saved), so {} cannot be confirmed: {}\n"
            "Run the same command again to bring all frames up to date.",
            path_text(file->filename()), count, format_frames(missing))};
  }
  return {job.output.text(),
          fmt::format("{} did not arrive: {}\nThe logs may say why. Run the same command again to "
                      "render only those.",
                      count, format_frames(missing))};
}

int run_farm(const FarmArguments& arguments) {
  BatchSettings settings = arguments.settings();
  settings.on_warning = warning_listener(arguments.strict);
  if (settings.load.each) settings.load.cache = std::make_shared<FileCache>();
  std::vector<Job> jobs = plan_farm_jobs(arguments, settings);
  const std::vector<std::string> bad_rows = take_out_failures(jobs);
  const Job& job = jobs.front();
  std::list<FrameSeals> seals;
  std::size_t frames = 0;
  for (const Job& each : jobs) {
    seals.emplace_back(each, settings);
    frames += each.frames.size();
  }
  // The first job that lacks any, and the frames that they all lack.
  const Job* lacking = &job;
  std::vector<int> first_missing;
  const auto find_missing = [&] {
    std::vector<int> all;
    auto own = seals.begin();
    for (const Job& each : jobs) {
      const std::vector<int> some = own++->missing_frames();
      if (all.empty()) std::tie(lacking, first_missing) = std::pair(&each, some);
      all.insert(all.end(), some.begin(), some.end());
    }
    return all;
  };
  std::vector<int> missing = find_missing();
  nlohmann::ordered_json summary{{"frames", frames}, {"skipped", frames - missing.size()}};
  if (!bad_rows.empty()) summary["errors"] = bad_rows;

  if (!missing.empty()) {
    const JobArray array = job_array_for(arguments, jobs, missing);
    summary["tasks"] = array.tasks;
    summary["logs"] = path_text(array.log_folder);
    if (arguments.dry_run) {
      summary["command"] = job_text(array);
      if (!arguments.json) print(is_terminal(kStdout) ? printable_lines(job_text(array)) : job_text(array));
    } else {
      const Submission submission = submit_array(arguments, array, missing.size());
      summary["job"] = nullptr;
      if (!submission.number.empty()) summary["job"] = submission.number;
      if (!submission.cluster.empty()) summary["cluster"] = submission.cluster;
      if (arguments.wait) missing = find_missing();
    }
  }
  summary["missing"] = missing;
  const bool failed = !missing.empty() && arguments.wait && !arguments.dry_run;
  if (failed) {
    const Error error = missing_frames_error(*lacking, first_missing);
    print_error(error);
    summary["errors"].push_back(error.what());
  } else if (missing.empty() && !arguments.quiet) {
    print_note(fmt::format("{} is complete: {}", job.input.row ? *arguments.output : job.output.text(),
                           counted(frames, "frame")));
  }
  if (arguments.json) print_json(summary);
  return failed || !bad_rows.empty() ? kExitTrouble : kExitDone;
}

}  // namespace

Command farm_command() {
  auto arguments = std::make_shared<FarmArguments>();
  Command command{
      .name = "farm",
      .summary = "Render a sequence as a Slurm job array; words after -- go to sbatch",
      .examples =
          {"tessera farm scene.json -o 'frames/####.png' --jobs 16 --wait",
           "tessera farm scene.json -o 'frames/####.png' --jobs 16 -- --partition=short --cpus-per-task=8"},
      .run = [arguments] { return arguments->machine.run([&] { return run_farm(*arguments); }); },
      .take_rest =
          [arguments](std::vector<std::string> words) { arguments->sbatch_arguments = std::move(words); }};
  command.argument("SCENE", arguments->scene, "A scene or model, on a file system that the nodes share");
  command.option("-o,--output", arguments->output, "OUT", "Numbered pictures, such as frames/####.png")
      .required();
  command.option("--jobs", arguments->jobs, "N", "The number of tasks in the array")
      .between(1, limits::kFrames)
      .required();
  command.flag("--wait", arguments->wait, "Wait for the job, and check that every frame arrived");
  command.flag("--dry-run", arguments->dry_run, "Print the job, in place of submitting it");
  arguments->add_to(command);
  return command;
}

}  // namespace tessera::cli
