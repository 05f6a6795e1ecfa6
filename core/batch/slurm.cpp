#include "core/batch/slurm.hpp"

#include <fmt/core.h>

#include "core/base/shell.hpp"
#include "core/batch/child.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Slurm drops a backslash from a log's name, and then fills in none of its placeholders.
bool slurm_can_name(const std::filesystem::path& folder) {
  return folder.native().find('\\') == std::string::npos;
}

std::string log_pattern(const std::filesystem::path& folder) {
  if (!slurm_can_name(folder)) return "/dev/null";
  std::string pattern;
  for (const char letter : (folder / "").string()) pattern.append(letter == '%' ? 2 : 1, letter);
  return pattern + "tessera-%A_%a.log";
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
  std::string script = fmt::format("#!/bin/sh\ncd {} || exit 2\n", shell_word(working_folder.native()));
  if (!slurm_can_name(log_folder)) {
    script += fmt::format("exec >{}/\"tessera-${{SLURM_ARRAY_JOB_ID}}_$SLURM_ARRAY_TASK_ID.log\" 2>&1\n",
                          shell_word(log_folder.native()));
  }
  const std::string thread_count =
      threads ? std::to_string(*threads) : R"("${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}")";
  return script + fmt::format("exec {} \\\n  --threads {} --shard \"$SLURM_ARRAY_TASK_ID/{}\" -- {}\n",
                              shell_line(render_words), thread_count, tasks, shell_word(scene.native()));
}

void JobArray::submit(const std::function<void(const std::string&)>& on_submitted) const {
  Child sbatch(sbatch_words(), "run this on a machine from which Slurm jobs can be submitted");
  const bool took_script = sbatch.write(script());
  sbatch.close_input();
  // It prints "number" or "number;cluster".
  const std::string answer = sbatch.read_line();
  if (!answer.empty()) on_submitted(answer.substr(0, answer.find(';')));
  const bool succeeded = sbatch.wait() && took_script;
  // While waiting, sbatch fails if a task does. The frames on disk then tell what is missing.
  if (answer.empty() || (!succeeded && !wait))
    throw Error("", "the job was not submitted: " + sbatch.complaint());
}

}  // namespace tessera
