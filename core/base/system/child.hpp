#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/system/descriptor.hpp"
#include "core/base/system/scratch_file.hpp"

namespace tessera {

/// Another program, started from a list of words and never through a shell. Its stdin and stdout are pipes,
/// and what it writes to stderr is kept. It is killed if nobody waits for it.
class Child {
 public:
  /// Stands in `words` for a name under which the program can open `shared_file`.
  static constexpr const char* kSharedFile = "/dev/fd/3";

  /// Looks for `words[0]` in PATH. If it cannot be started, the `Error` ends in `advice`.
  Child(const std::vector<std::string>& words, const std::string& advice, int shared_file = -1);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  /// False if the program has stopped reading.
  [[nodiscard]] bool write(std::string_view bytes) { return write_all(input_.get(), bytes); }
  void close_input() { input_.close(); }

  /// The next line of its stdout, or nothing at the end.
  std::optional<std::string> read_line();

  /// Closes its stdin and waits for it to end. Returns whether it succeeded.
  bool wait();

  /// After `wait`: how it ended, and the end of what it wrote to stderr.
  std::string complaint() const;

 private:
  /// Returns 0 or the cause of failure.
  int start(const std::vector<std::string>& words, int shared_file);
  /// Waits for the end, and sets `status_` or `signal_`.
  void reap();
  void kill();

  std::string name_;
  /// What the system knows it by, until it is reaped.
  std::intptr_t id_ = 0;
  std::int64_t status_ = 0;
  int signal_ = 0;
  Descriptor input_;
  Descriptor output_;
  ScratchFile errors_;
};

/// Lets the pipe hold more than its usual 64 KB, which saves a frame many switches between writer and reader.
void widen_pipe(int descriptor);

}  // namespace tessera
