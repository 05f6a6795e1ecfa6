#pragma once

#include "cli/command.hpp"

/// Each command is defined in the file of its name, and listed in commands.cpp.
namespace tessera::cli {

Command render_command();
Command compare_command();
Command golden_command();
Command mappings_command();
Command warp_command();
Command farm_command();
Command validate_command();
Command info_command();
Command schema_command();
Command manual_command();

/// The whole program, with the commands as its subcommands.
Command program();

/// Takes the words after the program's name, and returns its exit status.
int run_program(const std::vector<std::string>& words);

}  // namespace tessera::cli
