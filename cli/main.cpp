#include <malloc.h>

#include <algorithm>
#include <csignal>
#include <string_view>

#include "cli/commands.hpp"
#include "cli/messages.hpp"
#include "cli/parse.hpp"

int main(int argc, char** argv) {
  using namespace tessera::cli;
  // A closed pipe and a limit on file size then show as failed writes, which can be tidied up after.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
#ifdef M_TRIM_THRESHOLD
  // Each frame asks for what the one before freed. Handing that back to the system costs a page fault per 4
  // KB.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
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
