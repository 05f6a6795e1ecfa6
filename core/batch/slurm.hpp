#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace tessera {

/// What sbatch said of a job that it took.
struct Submission {
  /// Empty if it kept quiet.
  std::string number;
  /// Empty unless it named one.
  std::string cluster;
};

/// A job array in which each task renders one shard.
struct JobArray {
  std::string name;
  int tasks = 1;
  /// The program, `render` and its flags. Each task adds its `--shard` and the scene.
  std::vector<std::string> render_words;
  std::filesystem::path scene;
  /// By default, the cores that Slurm gives each task.
  std::optional<int> threads;
  /// Both are absolute.
  std::filesystem::path working_folder;
  std::filesystem::path log_folder;
  /// The user's own, which come last and so win.
  std::vector<std::string> sbatch_arguments;
  bool wait = false;

  std::vector<std::string> sbatch_words() const;
  /// What sbatch gets on its stdin.
  std::string script() const;

  /// Calls `on_submitted` once the job is known to be taken. With `wait`, returns when every task has ended,
  /// however it did. Throws an `Error` if sbatch is missing or refuses the job.
  void submit(const std::function<void(const Submission&)>& on_submitted) const;
};

}  // namespace tessera
