#pragma once

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "tests/support/temp_folder.hpp"

namespace tessera {

/// The file's bytes, or none if it is missing.
inline std::string file_text(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

/// Everything but folders in and below `folder`, hidden files too, as sorted relative paths.
inline std::vector<std::string> files_below(const std::filesystem::path& folder) {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (!entry.is_directory()) names.push_back(entry.path().lexically_relative(folder));
  }
  std::sort(names.begin(), names.end());
  return names;
}

struct ProgramResult {
  /// The exit status, or 128 plus the signal that ended the program.
  int status = 0;
  std::string out;
  std::string err;
};

/// A program that runs in `folder`, with no shell between. It is killed if the test does not wait for it.
class RunningProgram {
 public:
  explicit RunningProgram(std::vector<std::string> words, const std::filesystem::path& folder = ".") {
    std::vector<char*> pointers;
    pointers.reserve(words.size() + 1);
    for (std::string& word : words) pointers.push_back(word.data());
    pointers.push_back(nullptr);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, (streams_ / "out").c_str(), O_WRONLY | O_CREAT,
                                     0600);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, (streams_ / "err").c_str(), O_WRONLY | O_CREAT,
                                     0600);
    posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
    const int failure = posix_spawnp(&id_, pointers[0], &actions, nullptr, pointers.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (failure != 0) throw std::runtime_error("cannot start " + words[0]);
  }
  RunningProgram(const RunningProgram&) = delete;
  RunningProgram& operator=(const RunningProgram&) = delete;
  ~RunningProgram() {
    if (id_ > 0 && kill(id_, SIGKILL) == 0) waitpid(id_, nullptr, 0);
  }

  void send(int signal) const { kill(id_, signal); }
  std::string err_so_far() const { return file_text(streams_ / "err"); }

  ProgramResult wait() {
    int status = 0;
    waitpid(id_, &status, 0);
    id_ = 0;
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), file_text(streams_ / "out"),
            err_so_far()};
  }

 private:
  TempFolder streams_;
  pid_t id_ = 0;
};

inline ProgramResult run_program(std::vector<std::string> words, const std::filesystem::path& folder = ".") {
  return RunningProgram(std::move(words), folder).wait();
}

inline bool has_program(const std::string& name) {
  return run_program({"sh", "-c", "command -v \"$0\"", name}).status == 0;
}

#ifdef TESSERA_PROGRAM
/// The one that was built with the tests, unless the variable TESSERA names another target's.
inline std::string tessera_program() {
  const char* other = std::getenv("TESSERA");
  return other != nullptr ? other : TESSERA_PROGRAM;
}

/// As in `run_tessera({"render", "a.json"}, folder.path())`.
inline ProgramResult run_tessera(std::vector<std::string> words, const std::filesystem::path& folder = ".") {
  words.insert(words.begin(), tessera_program());
  return run_program(std::move(words), folder);
}
#endif

}  // namespace tessera
