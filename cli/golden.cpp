#include "core/compare/golden.hpp"

#include <memory>

#include "cli/commands.hpp"
#include "cli/comparing.hpp"
#include "cli/messages.hpp"
#include "cli/shared_flags.hpp"
#include "core/base/system/process.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {
namespace {

struct GoldenFlags {
  GoldenRequest request;
  ComparingFlags comparing;
  MachineFlags machine;
  bool prune = false;
  bool strict = false;
};

std::vector<Outcome> golden_outcomes(const GoldenFlags& flags) {
  GoldenRequest request = flags.request;
  if (flags.prune) request.action = GoldenAction::kUpdateAndPrune;
  std::vector<std::filesystem::path> inputs{request.folder};
  for (const std::filesystem::path& scene : request.scenes) {
    if (std::filesystem::is_regular_file(scene)) inputs.push_back(scene);
  }
  request.compare = flags.comparing.settings(inputs);
  request.load.simd = flags.machine.simd_level();
  // As the user started it, so that a command to paste works even if the program is not on the PATH.
  request.program = program_name();
  request.on_warning = warning_listener(flags.strict);
  if (flags.prune && request.frames)
    throw Error("--prune", "with --frames it would remove the goldens of all other frames");

  const bool json = flags.comparing.json;
  ErrorPrinter errors;
  std::vector<Outcome> outcomes = run_goldens(request, [&](const Outcome& outcome) {
    outcome.verdict == Verdict::kError ? errors.print(outcome.message) : print_outcome(outcome, json);
  });
  if (flags.prune && !names_a_folder(request) &&
      std::ranges::count(outcomes, Verdict::kPruned, &Outcome::verdict) == 0)
    request.on_warning("--prune", "nothing is removed unless a folder of scenes is named");
  if (!json) print(summarize(outcomes) + "\n");
  return outcomes;
}

int run_golden(const GoldenFlags& flags) {
  return run_comparing(flags.comparing, "tessera.golden",
                       [&] { return Comparisons{golden_outcomes(flags)}; });
}

Command golden_subcommand(GoldenAction action, Command command) {
  const auto flags = std::make_shared<GoldenFlags>();
  flags->request.action = action;
  command.run = [flags] { return flags->machine.run([&] { return run_golden(*flags); }); };
  command.argument("SCENES", flags->request.scenes, "Scene files, models, or folders of them").value_name =
      "SCENE";
  command.option("--golden", flags->request.folder, "DIR", "The folder of stored pictures").required();
  command.option("--frames", flags->request.frames, "LIST",
                 "Only these frames, in place of each scene's choice");
  add_filter_flags(command, flags->request.filter);
  command.flag("--strict", flags->strict, "Treat warnings as errors");
  if (action == GoldenAction::kCheck) {
    add_comparing_flags(command, flags->comparing, "Draw the differences into this folder");
  } else {
    command.flag("--prune", flags->prune,
                 "Remove the goldens of lost frames, and of scenes that have left the named folders");
    command.flag("--json", flags->comparing.json, "Print the results as JSON");
  }
  add_scene_flags(command, flags->request.load);
  add_model_flags(command, flags->request.load);
  add_machine_flags(command, flags->machine);
  return command;
}

}  // namespace

Command golden_command() {
  Command command{.name = "golden",
                  .summary = "Hold scenes against stored pictures",
                  .examples = {"tessera golden update scenes --golden golden",
                               "tessera golden check scenes --golden golden --report report"}};
  command.subcommands.push_back(golden_subcommand(
      GoldenAction::kCheck,
      {.name = "check",
       .summary = "Render scenes and compare them with their stored pictures",
       .examples = {
           "tessera golden check scenes --golden golden",
           "tessera golden check scenes --golden golden --size 320x180 --report report --junit junit.xml"}}));
  command.subcommands.push_back(
      golden_subcommand(GoldenAction::kUpdate,
                        {.name = "update",
                         .summary = "Store the scenes' pictures, touching only those whose pixels changed",
                         .examples = {"tessera golden update scenes --golden golden --prune",
                                      "tessera golden update scenes/logo.json --golden golden"}}));
  return command;
}

}  // namespace tessera::cli
