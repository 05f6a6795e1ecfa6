#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/system/descriptor.hpp"

namespace tessera {

/// Another program, started from a list of words and never through a shell. Its stdin and stdout are pipes,
/// and what it writes to stderr is kept. It is killed if nobody waits for it.
class Child {
 public:
  /// The name under which the program can open `shared_file`.
  static constexpr const char* kSharedFile = "/dev/fd/3";

  /// Looks for `words[0]` in PATH. If it cannot be started, the `Error` ends in `advice`.
  Child(std::vector<std::string> words, const std::string& advice, int shared_file = -1);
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
  std::string name_;
  int id_ = 0;
  int status_ = 0;
  Descriptor input_;
  Descriptor output_;
  Descriptor errors_;
};

/// Lets the pipe hold more than its usual 64 KB, which saves a frame many switches between writer and reader.
void widen_pipe(int descriptor);

}  // namespace tessera
