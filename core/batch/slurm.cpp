#include "core/batch/slurm.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "core/base/system/child.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Slurm drops a backslash from a log's name, and then fills in none of its placeholders.
bool slurm_can_name(const std::filesystem::path& folder) {
  return path_text(folder).find('\\') == std::string::npos;
}

std::string log_pattern(const std::filesystem::path& folder) {
  if (!slurm_can_name(folder)) return "/dev/null";
  std::string pattern;
  for (const char letter : path_text(folder / "")) pattern.append(letter == '%' ? 2 : 1, letter);
  return pattern + "tessera-%A_%a.log";
}

/// sbatch prints "number" or "number;cluster". Any other line is a site's banner.
std::optional<Submission> submission_in(std::string line) {
  line.erase(line.find_last_not_of(" \t\r") + 1);
  // A site's wrapper may drop --parsable.
  constexpr std::string_view kSentence = "Submitted batch job ";
  const bool sentence = line.starts_with(kSentence);
  if (sentence) line.erase(0, kSentence.size());
  const std::string_view separator = sentence ? " on cluster " : ";";
  const std::size_t end = std::min(line.find(separator), line.size());
  Submission found{line.substr(0, end), line.substr(std::min(end + separator.size(), line.size()))};
  if (end == 0 || found.number.find_first_not_of("0123456789") != std::string::npos) return {};
  if (found.cluster.find(' ') != std::string::npos) return {};
  return found;
}

bool has_option(const std::vector<std::string>& words, std::initializer_list<std::string_view> options) {
  return std::find_first_of(words.begin(), words.end(), options.begin(), options.end()) != words.end();
}

/// Nothing if Slurm does not tell.
std::optional<int> max_array_size(const std::vector<std::string>& sbatch_arguments) {
  // scontrol answers for the local cluster, whose limit may be another.
  for (const std::string& word : sbatch_arguments) {
    if (word.starts_with("-M") || word.starts_with("--clusters")) return {};
  }
  try {
    Child scontrol({"scontrol", "show", "config"}, "");
    while (const std::optional<std::string> line = scontrol.read_line()) {
      if (!line->starts_with("MaxArraySize")) continue;
      const char* const digits = line->data() + std::min(line->find_first_of("0123456789"), line->size());
      int size = 0;
      if (std::from_chars(digits, line->data() + line->size(), size).ec == std::errc()) return size;
    }
  } catch (const Error&) {
    // The advice does without the number.
  }
  return {};
}

/// sbatch refuses an array that is too long without naming the limit.
std::string array_size_advice(const JobArray& array, const std::string& complaint) {
  if (complaint.find("Invalid job array specification") == std::string::npos) return "";
  const std::optional<int> size = max_array_size(array.sbatch_arguments);
  if (!size) {
    return fmt::format(
        "\n--jobs asks for {} tasks, and must be less than the cluster's MaxArraySize, which `scontrol show "
        "config` prints.",
        array.tasks);
  }
  if (array.tasks < *size) return "";
  if (*size < 2)
    return fmt::format("\n--jobs needs job arrays, which a MaxArraySize of {} rules out.", *size);
  // The limit is on the index, and the tasks count from 1.
  return fmt::format(
      "\n--jobs asks for {} tasks, but the cluster's MaxArraySize is {}. Use --jobs {} or fewer.",
      array.tasks, *size, *size - 1);
}

}  // namespace

std::vector<std::string> JobArray::sbatch_words() const {
  std::vector<std::string> words{"sbatch", "--parsable", "--job-name=tessera-" + name,
                                 fmt::format("--array=1-{}", tasks), "--output=" + log_pattern(log_folder)};
  if (threads) words.push_back(fmt::format("--cpus-per-task={}", *threads));
  if (wait) words.emplace_back("--wait");
  words.insert(words.end(), sbatch_arguments.begin(), sbatch_arguments.end());
  return words;
}

std::string JobArray::script() const {
  std::string script = fmt::format("#!/bin/sh\ncd {} || exit 2\n", shell_word(path_text(working_folder)));
  if (!slurm_can_name(log_folder)) {
    script += fmt::format("exec >{}/\"tessera-${{SLURM_ARRAY_JOB_ID}}_$SLURM_ARRAY_TASK_ID.log\" 2>&1\n",
                          shell_word(path_text(log_folder)));
  }
  const std::string thread_count =
      threads ? std::to_string(*threads) : R"("${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}")";
  return script + fmt::format("exec {} \\\n  --threads {} --shard \"$SLURM_ARRAY_TASK_ID/{}\" -- {}\n",
                              shell_line(render_words), thread_count, tasks, shell_word(path_text(scene)));
}

void JobArray::submit(const std::function<void(const Submission&)>& on_submitted) const {
  Child sbatch(sbatch_words(), "run this on a machine from which Slurm jobs can be submitted");
  const bool took_script = sbatch.write(script());
  sbatch.close_input();
  // A banner may hold a bare number too, so the last one counts, unless the user is waiting to hear it.
  std::optional<Submission> submission;
  while (const std::optional<std::string> line = sbatch.read_line()) {
    if (auto found = submission_in(*line)) submission = std::move(found);
    if (submission && wait) break;
  }
  const bool announced = submission && wait;
  if (announced) on_submitted(*submission);
  const bool succeeded = sbatch.wait() && took_script;
  // While waiting, sbatch fails if a task does. The frames on disk then tell what is missing.
  if (announced) return;

  // With no number to go by, only an error message tells a refusal from a failed task.
  const std::string complaint = sbatch.complaint();
  const bool task_failed = wait && took_script && has_option(sbatch_arguments, {"--quiet", "-Q"}) &&
                           complaint.find("error") == std::string::npos;
  const bool only_asked = !submission && has_option(sbatch_arguments, {"--test-only", "--help", "-h",
                                                                       "--usage", "--version", "-V"});
  if (only_asked || !(succeeded || task_failed))
    throw Error("", "the job was not submitted: " + complaint + array_size_advice(*this, complaint));
  on_submitted(submission.value_or(Submission{}));
}

}  // namespace tessera
