#include "cli/commands.hpp"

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

}  // namespace tessera::cli
