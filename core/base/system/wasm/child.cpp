#include "core/base/system/child.hpp"

#include <array>

#include "core/base/system/wasm/host.hpp"
#include "tessera/error.hpp"

namespace tessera {

int Child::start(const std::vector<std::string>& words, int shared_file) {
  std::string list;
  for (const std::string& word : words) list += word + '\0';
  if (const std::string obstacle = host::ask("obstacleToProgram", {list}); !obstacle.empty())
    throw Error("", "cannot start " + name_ + ": " + obstacle);
  std::array<std::int32_t, 2> pipes{};
  const std::int64_t id = host::call("spawn", {list, errors_.descriptor(), shared_file, std::span(pipes)});
  if (id < 0) return static_cast<int>(-id);
  id_ = static_cast<std::intptr_t>(id);
  input_ = Descriptor(pipes[0]);
  output_ = Descriptor(pipes[1]);
  return 0;
}

void Child::reap() {
  std::array<double, 2> ending{};
  host::call("reap", {id_, std::span(ending)});
  status_ = static_cast<std::int64_t>(ending[0]);
  signal_ = static_cast<int>(ending[1]);
}

void Child::kill() { host::call("kill", {id_}); }

void widen_pipe(int /*descriptor*/) {}

}  // namespace tessera
