#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <memory>

#include "cli/commands.hpp"
#include "cli/messages.hpp"
#include "cli/shared_flags.hpp"
#include "core/base/limits.hpp"
#include "core/base/sources.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/batch/output_check.hpp"
#include "core/image/codecs.hpp"
#include "core/scene/scene.hpp"
#include "core/tools/mapping_sheet.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {
namespace {

struct MappingsFlags {
  std::filesystem::path scene;
  std::optional<std::filesystem::path> output;
  int frame = 0;
  bool json = false;
  LoadOptions load;
  MachineFlags machine;
};

void print_study_table(const MappingStudy& study) {
  print(fmt::format("{:18} {:>11} {:>11} {:>10}\n", "mapping", "mean error", "worst error", "time"));
  for (std::size_t i = 0; i < study.trials.size(); ++i) {
    const MappingTrial& trial = study.trials[i];
    print(fmt::format("{:18} {:11.2f} {:11.2f} {:7.2f} ms\n", kMappingWords[i].word, trial.mean_error,
                      trial.worst_error, trial.seconds * 1e3));
  }
  print(fmt::format("\nErrors are distances from screen-to-plane in texels, over {}.\n",
                    counted(study.textured_pixels, "textured pixel")));
  if (!study.checker_cell_sides.empty())
    print(fmt::format("A checker's cell is {} texels wide.\n", fmt::join(study.checker_cell_sides, " or ")));
  print(
      "Triangles fall back on affine under inverse-quadratic and forward-bilinear, which need four "
      "corners.\n");
  print(describe(study.raw_forward) + "\n");
}

void print_study_json(const MappingStudy& study, const MappingsFlags& flags) {
  nlohmann::ordered_json document;
  document["scene"] = path_text(flags.scene);
  document["frame"] = flags.frame;
  document["textured_pixels"] = study.textured_pixels;
  for (std::size_t i = 0; i < study.trials.size(); ++i) {
    nlohmann::ordered_json& row = document["mappings"][i];
    row["name"] = kMappingWords[i].word;
    row["mean_error"] = study.trials[i].mean_error;
    row["worst_error"] = study.trials[i].worst_error;
    row["seconds"] = study.trials[i].seconds;
  }
  // A share of no pixels is not a number, which JSON writes as null.
  const RawForward& raw = study.raw_forward;
  document["raw_forward"]["pixels"] = raw.pixels;
  document["raw_forward"]["holes"] = static_cast<double>(raw.holes) / static_cast<double>(raw.pixels);
  document["raw_forward"]["overdrawn"] = static_cast<double>(raw.overdrawn) / static_cast<double>(raw.pixels);
  print_json(document);
}

int run_mappings(const MappingsFlags& flags) {
  const SimdLevel level = flags.machine.simd_level();
  Warnings warnings(warning_listener());
  const auto sources = std::make_shared<Sources>();
  LoadOptions load = with_stdin(flags.load, {&flags.scene, 1});
  load.simd = level;
  const Scene scene = Scene::load(flags.scene, load, warnings, sources);
  if (flags.output) {
    required_image_format(*flags.output);
    OutputCheck check;
    check.protect(*sources);
    check.admit(*flags.output);
  }
  if (flags.frame >= scene.frames()) {
    throw Error("--frame",
                fmt::format("there is no frame {}; the last is {}", flags.frame, scene.frames() - 1));
  }

  const MappingStudy study = study_mappings(scene.snapshot(flags.frame, warnings), level);
  if (study.textured_pixels == 0) {
    throw Error(
        path_text(flags.scene),
        R"(no texture is in view, so the mappings cannot differ; try a material with "texture": {"checker": {}})");
  }
  for (const MappingTrial& trial : study.trials)
    scene.warn_of_fallbacks(trial.fallbacks, flags.frame, warnings);
  if (flags.output) {
    std::string title = fmt::format("{}, {}x{}", path_text(flags.scene.filename()), scene.image().width,
                                    scene.image().height);
    if (scene.frames() > 1) title += fmt::format(", frame {}", flags.frame);
    write_image(*flags.output, draw_mapping_sheet(study, title, level));
  }
  if (flags.json) {
    print_study_json(study, flags);
  } else {
    print_study_table(study);
  }
  return kExitDone;
}

}  // namespace

Command mappings_command() {
  const auto flags = std::make_shared<MappingsFlags>();
  Command command{.name = "mappings",
                  .summary = "Show the four texture mappings side by side, with their errors",
                  .examples = {"tessera mappings scene.json -o sheet.png",
                               "tessera mappings scene.json --frame 30 --json"},
                  .run = [flags] { return flags->machine.run([&] { return run_mappings(*flags); }); }};
  command.argument("SCENE", flags->scene, "A scene file or a model with a texture");
  command.option("-o,--output", flags->output, "OUT",
                 "The sheet to draw. Without it, only the table is printed");
  command.option("--frame", flags->frame, "N", "The frame to study. Default: 0").between(0, limits::kFrames);
  command.flag("--json", flags->json, "Print the table as JSON");
  add_scene_flags(command, flags->load);
  std::erase_if(command.flags, [](const Flag& flag) { return flag.names == "--mapping"; });
  add_model_flags(command, flags->load);
  add_machine_flags(command, flags->machine);
  return command;
}

}  // namespace tessera::cli
