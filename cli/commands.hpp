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

}  // namespace tessera::cli
