#include "core/scene/read/schema.hpp"

#include <memory>

#include "cli/commands.hpp"
#include "cli/messages.hpp"

namespace tessera::cli {

Command schema_command() {
  auto json = std::make_shared<bool>();
  Command command{.name = "schema",
                  .summary = "Print the JSON Schema of scene files, for completion in editors",
                  .examples = {"tessera schema > tessera.schema.json"}};
  command.flag("--json", *json, "Accepted as by the other commands; the schema is JSON in any case");
  command.run = [json] {
    print(scene_schema());
    return kExitDone;
  };
  return command;
}

}  // namespace tessera::cli
