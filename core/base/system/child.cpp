#include "core/base/system/child.hpp"

#include <fmt/core.h>

#include <array>

#include "tessera/error.hpp"

namespace tessera {

Child::Child(const std::vector<std::string>& words, const std::string& advice, int shared_file)
    : name_(words.front()) {
  if (const int failure = start(words, shared_file))
    throw Error("", fmt::format("cannot start {}: {}; {}", name_, system_message(failure), advice));
}

Child::~Child() {
  if (id_ == 0) return;
  kill();
  reap();
}

std::optional<std::string> Child::read_line() {
  std::string line;
  char letter = 0;
  while (read_some(output_.get(), {&letter, 1}) == 1 && letter != '\n') line += letter;
  if (line.empty() && letter != '\n') return {};
  if (line.ends_with('\r')) line.pop_back();
  return line;
}

bool Child::wait() {
  close_input();
  // A program that is left with a full pipe would never end.
  for (std::array<char, 4096> unread{}; read_some(output_.get(), unread) > 0;) continue;
  if (id_ != 0) reap();
  id_ = 0;
  return status_ == 0 && signal_ == 0;
}

std::string Child::complaint() const {
  const std::string said = errors_.ending();
  const std::string ending = signal_ != 0 ? fmt::format("was ended by signal {}", signal_)
                                          : fmt::format("ended with status {}", status_);
  return fmt::format("{} {}{}{}", name_, ending, said.empty() ? "" : ":\n", said);
}

}  // namespace tessera
