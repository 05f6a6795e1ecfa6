#include "cli/commands.hpp"
#include "core/base/system/process.hpp"

int main(int argc, char** argv) { return tessera::cli::run_program(tessera::command_line(argc, argv)); }
