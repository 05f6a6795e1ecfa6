#include <algorithm>
#include <string_view>

#include "cli/commands.hpp"
#include "cli/messages.hpp"
#include "cli/parse.hpp"
#include "core/base/system/process.hpp"
#include "core/base/system/resources.hpp"

int main(int argc, char** argv) {
  using namespace tessera::cli;
  tessera::survive_failed_writes();
  tessera::return_freed_memory();
  try {
    const Command tessera = program();
    const Command* command = parse_command_line(tessera, {argv + 1, argv + argc});
    return command != nullptr ? command->run() : kExitDone;
  } catch (const std::exception& error) {
    print_error(error);
    // By the words, since parsing them may be what failed.
    char** const end = std::find(argv + 1, argv + argc, std::string_view("--"));
    if (std::find(argv + 1, end, std::string_view("--json")) != end) print_error_as_json(error);
    return kExitTrouble;
  }
}
