#include "core/base/system/child.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>

#include "tessera/error.hpp"

namespace tessera {
namespace {

struct Pipe {
  Pipe() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw Error("", "cannot make a pipe: " + system_message());
    reading = Descriptor(ends[0]);
    writing = Descriptor(ends[1]);
  }
  Descriptor reading, writing;
};

/// Gives the program `descriptors` as its 0, 1, 2 and 3. Returns 0 or the cause of failure.
int spawn(pid_t& id, std::vector<std::string>& words, std::array<int, 4> descriptors) {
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

Child::Child(std::vector<std::string> words, const std::string& advice, int shared_file)
    : name_(words.front()), errors_(file_in_memory()) {
  Pipe input;
  Pipe output;
  widen_pipe(input.writing.get());
  if (const int failure =
          spawn(id_, words, {input.reading.get(), output.writing.get(), errors_.get(), shared_file})) {
    throw Error("", fmt::format("cannot start {}: {}; {}", name_, system_message(failure), advice));
  }
  input_ = std::move(input.writing);
  output_ = std::move(output.reading);
}

Child::~Child() {
  if (id_ > 0 && kill(id_, SIGKILL) == 0) waitpid(id_, nullptr, 0);
}

std::optional<std::string> Child::read_line() {
  std::string line;
  for (char letter = 0; read(output_.get(), &letter, 1) == 1; line += letter) {
    if (letter == '\n') return line;
  }
  if (line.empty()) return {};
  return line;
}

bool Child::wait() {
  close_input();
  // A program that is left with a full pipe would never end.
  for (std::array<char, 4096> unread{}; read(output_.get(), unread.data(), unread.size()) > 0;) continue;
  while (id_ > 0 && waitpid(id_, &status_, 0) < 0 && errno == EINTR) continue;
  id_ = 0;
  return status_ == 0;
}

std::string Child::complaint() const {
  constexpr off_t kMostBytes = 2000;
  std::string said(kMostBytes, '\0');
  const off_t from = std::max<off_t>(0, lseek(errors_.get(), 0, SEEK_END) - kMostBytes);
  said.resize(std::max<ssize_t>(0, pread(errors_.get(), said.data(), said.size(), from)));
  said.erase(said.find_last_not_of('\n') + 1);
  const std::string ending = WIFSIGNALED(status_) ? fmt::format("was ended by signal {}", WTERMSIG(status_))
                                                  : fmt::format("ended with status {}", WEXITSTATUS(status_));
  return fmt::format("{} {}{}{}", name_, ending, said.empty() ? "" : ":\n", said);
}

void widen_pipe(int descriptor) { fcntl(descriptor, F_SETPIPE_SZ, 1 << 20); }

}  // namespace tessera
