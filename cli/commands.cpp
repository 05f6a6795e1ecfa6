#include "cli/commands.hpp"

#include <algorithm>

#include "cli/messages.hpp"
#include "cli/parse.hpp"
#include "core/base/system/process.hpp"
#include "core/base/system/resources.hpp"

namespace tessera::cli {

Command program() {
  Command tessera{
      .name = "tessera",
      .summary = "Renders 3D scenes and models to pictures, with the same pixels on every machine",
      .examples = {"tessera render scene.json -o picture.png",
                   "tessera render chair.glb --turntable 120 -o chair.mp4",
                   "tessera compare before.png after.png --diff diff.png", "tessera render --help"}};
  std::vector<Command>& commands = tessera.subcommands;

  // Making pictures.
  commands.push_back(render_command());
  commands.push_back(farm_command());
  commands.push_back(warp_command());

  // Checking pictures.
  commands.push_back(compare_command());
  commands.push_back(golden_command());

  // Looking into inputs.
  commands.push_back(validate_command());
  commands.push_back(info_command());
  commands.push_back(mappings_command());
  commands.push_back(schema_command());

  // For packagers.
  commands.push_back(manual_command());
  return tessera;
}

int run_program(const std::vector<std::string>& words) {
  prepare_streams();
  return_freed_memory();
  try {
    const Command tessera = program();
    const Command* command = parse_command_line(tessera, words);
    return command != nullptr ? command->run() : kExitDone;
  } catch (const std::exception& error) {
    print_error(error);
    // By the words, since parsing them may be what failed.
    if (std::ranges::find(words, "--json") < std::ranges::find(words, "--")) print_error_as_json(error);
    return kExitTrouble;
  }
}

}  // namespace tessera::cli
