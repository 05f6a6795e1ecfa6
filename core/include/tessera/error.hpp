#pragma once

#include <stdexcept>
#include <string>

namespace tessera {

/// Trouble with an input, an output or a setting. `what()` is a whole message, ready to print.
class Error : public std::runtime_error {
 public:
  /// `place` is a file, perhaps with ":line:column", or a flag. It may be empty.
  Error(const std::string& place, const std::string& cause)
      : std::runtime_error((place.empty() ? "" : place + ": ") + "error: " + cause) {}
};

}  // namespace tessera
