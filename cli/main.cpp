#include <csignal>

#include "cli/commands.hpp"
#include "cli/messages.hpp"
#include "cli/parse.hpp"

int main(int argc, char** argv) {
  using namespace tessera::cli;
  // A closed pipe and a limit on file size then show as failed writes, which can be tidied up after.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    const Command tessera = program();
    const Command* command = parse_command_line(tessera, {argv + 1, argv + argc});
    return command != nullptr ? command->run() : kExitDone;
  } catch (const std::exception& error) {
    print_error(error);
    return kExitTrouble;
  }
}
