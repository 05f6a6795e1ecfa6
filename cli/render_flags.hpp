#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/shared_flags.hpp"
#include "core/batch/job.hpp"

namespace tessera::cli {

/// The flags that `render` and `farm` have in common.
struct RenderFlags {
  std::optional<std::string> output;
  std::optional<std::string> frames;
  std::optional<int> bits;
  std::optional<int> lossy;
  std::vector<std::string> passes;
  bool strict = false;
  bool quiet = false;
  bool json = false;
  LoadOptions load;
  MachineFlags machine;

  /// Adds them all but -o, whose meaning differs. Call it after the command's own flags.
  void add_to(Command& command) {
    command.option("--frames", frames, "LIST", "Such as 7, 0-99, 0-99x2 or 0,10,20-29; default: all");
    command.option("--bits", bits, "N", "Bits for each channel of a PNG; default: 8").suggest({"8", "16"});
    command.option("--lossy", lossy, "N", "The quality of a JPEG or a lossy WebP, from 1 to 100")
        .between(1, 100);
    command.option(
        "--pass", passes, "NAME=FILE",
        "Also write depth, distance, uv, normal, albedo, id, part, flow, shadow or mask:NAME as .npy, "
        ".pfm, .exr or .png");
    command.flag("--strict", strict, "Treat warnings as errors");
    command.flag("-q,--quiet", quiet, "Print only warnings and errors");
    command.flag("--json", json, "Print a summary as JSON");
    add_scene_flags(command, load);
    add_model_flags(command, load);
    add_machine_flags(command, machine);
  }

  BatchSettings settings() const {
    BatchSettings batch{.output = output, .frames = frames, .bits = bits, .load = load, .lossy = lossy};
    batch.load.simd = machine.simd_level();
    for (const std::string& pass : passes)
      batch.passes.emplace_back(parse_pass(pass)).sixteen_bits = bits == 16;
    return batch;
  }
};

}  // namespace tessera::cli
