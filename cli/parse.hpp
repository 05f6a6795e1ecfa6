#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace tessera::cli {

/// Fills the targets of the flags from the words after the program's name, and returns the command to run.
/// Returns null if it has printed the help or the version instead. Wrong usage is an `Error`.
const Command* parse_command_line(const Command& program, std::vector<std::string> words);

}  // namespace tessera::cli
