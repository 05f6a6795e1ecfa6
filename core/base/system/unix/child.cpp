#include "core/base/system/child.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>

#include "tessera/error.hpp"

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#endif

namespace tessera {
namespace {

struct Pipe {
  Pipe() {
    std::array<int, 2> ends{};
#ifdef __linux__
    const bool is_made = pipe2(ends.data(), O_CLOEXEC) == 0;
#else
    const bool is_made = pipe(ends.data()) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
                         fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
#endif
    if (!is_made) throw Error("", "cannot make a pipe: " + system_message());
    reading = Descriptor(ends[0]);
    writing = Descriptor(ends[1]);
  }
  Descriptor reading, writing;
};

/// Gives the program `descriptors` as its 0, 1, 2 and 3. Returns 0 or the cause of failure.
int spawn(pid_t& id, std::vector<std::string> words, std::array<int, 4> descriptors) {
  std::vector<char*> pointers(words.size() + 1);
  std::transform(words.begin(), words.end(), pointers.begin(), [](std::string& word) { return word.data(); });

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int number = 0; number < 4; ++number) {
    if (descriptors[number] >= 0) posix_spawn_file_actions_adddup2(&actions, descriptors[number], number);
  }
  // Signals that the caller blocks, to handle them on a thread, would stay blocked in the program.
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

  const int failure = posix_spawnp(&id, pointers[0], &actions, &attributes, pointers.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return failure;
}

}  // namespace

int Child::start(const std::vector<std::string>& words, int shared_file) {
  Pipe input;
  Pipe output;
  widen_pipe(input.writing.get());
  pid_t id = 0;
  const int failure =
      spawn(id, words, {input.reading.get(), output.writing.get(), errors_.descriptor(), shared_file});
  id_ = id;
  input_ = std::move(input.writing);
  output_ = std::move(output.reading);
  return failure;
}

void Child::reap() {
  int status = 0;
  while (waitpid(static_cast<pid_t>(id_), &status, 0) < 0 && errno == EINTR) continue;
  if (WIFSIGNALED(status)) signal_ = WTERMSIG(status);
  if (WIFEXITED(status)) status_ = WEXITSTATUS(status);
}

void Child::kill() { ::kill(static_cast<pid_t>(id_), SIGKILL); }

void widen_pipe([[maybe_unused]] int descriptor) {
#ifdef __linux__
  fcntl(descriptor, F_SETPIPE_SZ, 1 << 20);
#endif
}

}  // namespace tessera
