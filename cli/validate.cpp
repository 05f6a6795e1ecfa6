#include <fmt/core.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <memory>

#include "cli/commands.hpp"
#include "cli/messages.hpp"
#include "cli/shared_flags.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/batch/inputs.hpp"
#include "core/compare/golden_scene.hpp"
#include "core/mesh/bodies.hpp"
#include "core/scene/expand/row.hpp"
#include "core/scene/read/file_cache.hpp"
#include "core/scene/scene_error.hpp"

namespace tessera::cli {
namespace {

struct ValidateFlags {
  std::vector<std::filesystem::path> inputs;
  InputFilter filter;
  bool strict = false;
  bool solid = false;
  bool quiet = false;
  bool json = false;
  LoadOptions options;
};

nlohmann::ordered_json faults_as_json(const std::exception& error, const std::string& input) {
  const auto* listed = dynamic_cast<const SceneError*>(&error);
  const std::vector<Fault> single{{.place = {input}, .cause = error_text(error, input)}};
  nlohmann::ordered_json list = nlohmann::ordered_json::array();
  for (const Fault& fault : listed != nullptr ? listed->faults() : single) {
    nlohmann::ordered_json& entry = list.emplace_back();
    entry["source"] = fault.place.source;
    if (fault.place.line > 0) {
      entry["line"] = fault.place.line;
      entry["column"] = fault.place.column;
    }
    if (!fault.pointer.empty()) entry["pointer"] = fault.pointer;
    entry["message"] = fault.cause;
    if (!fault.hint.empty()) entry["hint"] = fault.hint;
  }
  return list;
}

/// One message for each part that is not closed or does not face outwards.
std::vector<std::string> faults_as_a_solid(const Scene& scene) {
  const std::vector<std::string> names = scene.part_names();
  const Survey found = survey(scene.shapes());
  std::vector<std::string> messages;
  for (const auto& [number, facts] : found.parts) {
    if (facts.faults().empty()) continue;
    const std::string& name = names[number - 1];
    messages.push_back(fmt::format("part #{}{} is not a sound solid: {}", number,
                                   name.empty() ? "" : " " + in_quotes(name),
                                   fmt::join(facts.faults(), ", ")));
  }
  if (found.parts.empty()) messages.emplace_back("there is nothing solid here");
  return messages;
}

/// Prints what is wrong with the input, and returns that as JSON too.
nlohmann::ordered_json validate_input(const Input& input, const LoadOptions& options,
                                      const ValidateFlags& flags, ErrorPrinter& printer) {
  const std::filesystem::path& path = input.path;
  nlohmann::ordered_json errors = nlohmann::ordered_json::array();
  nlohmann::ordered_json warned = nlohmann::ordered_json::array();
  // Even under --strict a warning does not stop the check, so that one run shows everything.
  Warnings warnings([&](const std::string& place, const std::string& cause) {
    (flags.strict ? errors : warned).push_back({{"source", place}, {"message", cause}});
    flags.strict ? print_error(Error(place, cause)) : warning_listener()(place, cause);
  });
  try {
    const Scene scene = Scene::load(path, input.options_from(options), warnings);
    scene.check_frames(warnings);
    golden_frames(scene, path_text(path));
    for (const std::string& message : flags.solid ? faults_as_a_solid(scene) : std::vector<std::string>()) {
      print_error(Error(path_text(path), message));
      errors.push_back({{"source", path_text(path)}, {"message", message}});
    }
  } catch (const std::exception& error) {
    printer.print(error_text(error, path_text(path)) + row_note(input, error));
    for (const nlohmann::ordered_json& fault : faults_as_json(error, path_text(path)))
      errors.push_back(fault);
  }
  nlohmann::ordered_json result{
      {"input", path_text(path)}, {"valid", errors.empty()}, {"errors", errors}, {"warnings", warned}};
  if (input.row) result["row"] = input.row->index + 1;
  if (input.variant) result["variant"] = input.variant->empty() ? "default" : *input.variant;
  return result;
}

int run_validate(const ValidateFlags& flags) {
  InputFilter filter = flags.filter;
  if (flags.quiet) filter.on_passing_over = nullptr;
  const std::vector<Input> inputs = expand_rows(flags.inputs, filter, flags.options);
  LoadOptions options = with_stdin(flags.options, flags.inputs);
  if (options.each) options.cache = std::make_shared<FileCache>();
  if (inputs.empty()) throw Error(path_text(flags.inputs.front()), "there is no scene or model file here");
  nlohmann::ordered_json results = nlohmann::ordered_json::array();
  bool all_valid = true;
  ErrorPrinter printer;
  for (const Input& input : inputs) {
    const bool valid = results.emplace_back(validate_input(input, options, flags, printer))["valid"];
    if (valid && !flags.json && !flags.quiet) print(fmt::format("{}: ok\n", printable_text(input.title())));
    all_valid = all_valid && valid;
  }
  if (flags.json) print_json({{"valid", all_valid}, {"inputs", results}});
  return all_valid ? kExitDone : kExitTrouble;
}

}  // namespace

Command validate_command() {
  auto flags = std::make_shared<ValidateFlags>();
  Command command{.name = "validate",
                  .summary = "Check scenes and models without rendering, and list every fault",
                  .examples = {"tessera validate scene.json", "tessera validate scenes --strict --json"}};
  command.argument("INPUT", flags->inputs, "Scene files, model files, or folders of them");
  command.flag("--strict", flags->strict, "Treat warnings as errors");
  command.flag("--solid", flags->solid, "Also fail unless every part is closed and faces outwards");
  command.flag("-q,--quiet", flags->quiet, "Name only the inputs that have faults");
  command.flag("--json", flags->json, "Print the faults as JSON");
  add_filter_flags(command, flags->filter);
  add_scene_flags(command, flags->options);
  add_model_flags(command, flags->options);
  command.run = [flags] { return MachineFlags().run([&] { return run_validate(*flags); }); };
  return command;
}

}  // namespace tessera::cli
