#include <fmt/core.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <memory>

#include "cli/commands.hpp"
#include "cli/messages.hpp"
#include "cli/shared_flags.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/mesh/bodies.hpp"
#include "core/scene/figures/rulers.hpp"
#include "core/scene/summary.hpp"

namespace tessera::cli {
namespace {

std::string quality_word(const ImageSettings& image) {
  return std::string(kQualityWords[static_cast<std::size_t>(image.quality.value_or(Quality::kGood))].word);
}

struct InfoFlags {
  std::filesystem::path input;
  bool json = false;
  LoadOptions options;
};

nlohmann::ordered_json box_as_json(const Box& box) {
  using Json = nlohmann::ordered_json;
  const auto triple = [](Vec3 v) { return Json{v.x, v.y, v.z}; };
  return box.empty()
             ? Json()
             : Json{{"min", triple(box.low)}, {"max", triple(box.high)}, {"size", triple(box.size())}};
}

nlohmann::ordered_json facts_as_json(const Facts& facts, std::optional<Unit> unit) {
  return {{"unit", unit ? nlohmann::ordered_json(word_for(*unit, kUnitWords)) : nullptr},
          {"volume", facts.volume},
          {"area", facts.area},
          {"shells", facts.shells},
          {"open_edges", facts.open_edges},
          {"non_manifold_edges", facts.non_manifold_edges},
          {"flipped_faces", facts.flipped_faces},
          {"inside_out", facts.inside_out}};
}

Facts facts_of_part(const Survey& found, std::size_t number) {
  const auto part = found.parts.find(static_cast<std::uint32_t>(number));
  return part != found.parts.end() ? part->second : Facts();
}

nlohmann::ordered_json info_as_json(const std::filesystem::path& input, const Scene& scene,
                                    const SceneSummary& summary, const Survey& found) {
  using Json = nlohmann::ordered_json;
  Json info{{"input", path_text(input)}, {"kind", is_model_file(input) ? "model" : "scene"}};
  if (!is_model_file(input)) {
    info.update(
        {{"width", scene.image().width},
         {"height", scene.image().height},
         {"samples", scene.image().samples},
         {"subframes", scene.image().subframes ? Json(*scene.image().subframes) : Json()},
         {"lighting", scene.image().lighting == LightingMethod::kTraced ? "traced" : "direct"},
         {"denoise", scene.image().denoise},
         {"quality", scene.image().quality ? Json(quality_word(scene.image())) : Json()},
         {"bounces", scene.image().bounces},
         {"exposure", scene.image().exposure},
         {"white_balance",
          {scene.image().white_balance.r, scene.image().white_balance.g, scene.image().white_balance.b}},
         {"decals", summary.decals},
         {"frames", scene.frames()},
         {"fps", scene.fps()},
         {"objects", summary.objects},
         {"lights", summary.lights}});
    info["ground"] = summary.ground ? Json{{"height", summary.ground->height},
                                           {"shadow", summary.ground->shadow},
                                           {"reflection", summary.ground->reflection},
                                           {"roughness", summary.ground->roughness}}
                                    : Json();
  }
  info.update({{"meshes", summary.meshes},
               {"vertices", summary.vertices},
               {"faces", summary.faces},
               {"triangles", summary.triangles},
               {"lines", summary.lines},
               {"points", summary.points}});
  const std::optional<Unit> unit = scene.unit();
  info["bounds"] = box_as_json(summary.bounds);
  info.update(facts_as_json(found.whole, unit));
  for (const char* list : {"materials", "textures", "cameras", "clips", "files"}) info[list] = Json::array();
  for (const SceneSummary::MaterialEntry& material : summary.materials) {
    Json entry{{"name", material.name},
               {"shading", material.shading},
               {"mapping", material.mapping},
               {"draw", material.draw}};
    for (const auto& [key, index] : material.textures) entry[std::string(key)] = index;
    info["materials"].push_back(entry);
  }
  for (const SceneSummary::TextureEntry& texture : summary.textures) {
    info["textures"].push_back(
        {{"width", texture.width}, {"height", texture.height}, {"opaque", texture.opaque}});
  }
  for (const ModelCamera& camera : summary.cameras) {
    info["cameras"].push_back(
        {{"name", camera.name},
         {"projection", camera.orthographic ? "orthographic" : "perspective"},
         {camera.orthographic ? "height" : "fov", camera.orthographic ? camera.height : camera.fov}});
  }
  for (const Clip& clip : summary.clips)
    info["clips"].push_back({{"name", clip.name}, {"seconds", clip.seconds}});
  info["parts"] = Json::array();
  for (const std::string& name : scene.part_names()) {
    const Facts facts = facts_of_part(found, info["parts"].size() + 1);
    Json part{{"id", info["parts"].size() + 1}, {"name", name}, {"bounds", box_as_json(facts.bounds)}};
    part.update(facts_as_json(facts, unit));
    info["parts"].push_back(std::move(part));
  }
  info["variants"] = summary.variants;
  info["scalars"] = summary.scalars;
  info["model_lights"] = summary.model_lights;
  for (const std::filesystem::path& file : scene.files()) info["files"].push_back(path_text(file));
  return info;
}

/// A heading with its count, above a numbered line for each item.
template <class Item, class Describe>
std::string info_list(std::string_view heading, const std::vector<Item>& items, Describe describe,
                      std::size_t first = 0) {
  constexpr std::size_t kMostListed = 50;
  std::string text = fmt::format("{:<11}{}\n", heading, items.size());
  for (std::size_t i = 0; i < std::min(items.size(), kMostListed); ++i)
    text += fmt::format("  {:>3}  {}\n", first + i, describe(items[i]));
  return items.size() > kMostListed ? text + "       ... (--json lists them all)\n" : text;
}

std::string info_name(const std::string& name) { return name.empty() ? "(unnamed)" : in_quotes(name); }

std::string info_as_text(const std::filesystem::path& input, const Scene& scene, const SceneSummary& summary,
                         const Survey& found) {
  std::string text;
  const auto row = [&](std::string_view label, const std::string& value) {
    text += fmt::format("{:<11}{}\n", label, value);
  };
  const auto count = [&](std::string_view label, std::int64_t value) { row(label, std::to_string(value)); };
  row(is_model_file(input) ? "model" : "scene", printable_text(path_text(input)));
  if (!is_model_file(input)) {
    row("image", fmt::format("{}x{}, {}", scene.image().width, scene.image().height,
                             counted(scene.image().samples, "sample")));
    if (scene.image().subframes) count("subframes", *scene.image().subframes);
    if (scene.image().lighting == LightingMethod::kTraced) {
      row("lighting", fmt::format("traced, {}{}", counted(scene.image().bounces, "bounce"),
                                  scene.image().denoise ? ", denoised" : ""));
    }
    if (scene.image().quality) row("quality", quality_word(scene.image()));
    row("frames", fmt::format("{} at {:g} fps", scene.frames(), scene.fps()));
    count("objects", summary.objects);
    count("lights", summary.lights);
    if (summary.ground)
      row("ground",
          fmt::format("height {:.9g}, shadow {:g}", summary.ground->height, summary.ground->shadow) +
              (summary.ground->reflection > 0 ? fmt::format(", reflection {:g}", summary.ground->reflection)
                                              : ""));
    if (scene.image().exposure != 0) row("exposure", fmt::format("{:+.2f} stops", scene.image().exposure));
    if (summary.decals > 0) count("decals", summary.decals);
  }
  count("meshes", summary.meshes);
  count("vertices", summary.vertices);
  count("faces", summary.faces);
  count("triangles", summary.triangles);
  if (summary.lines > 0) count("lines", summary.lines);
  if (summary.points > 0) count("points", summary.points);
  if (const Box& box = summary.bounds; !box.empty()) {
    // Map coordinates need more digits than a float has.
    const int digits = glm::length(box.centre()) > 100 * glm::length(box.size()) ? 12 : 6;
    const auto point = [&](Vec3 v) {
      return fmt::format("[{0:.{3}g}, {1:.{3}g}, {2:.{3}g}]", v.x, v.y, v.z, digits);
    };
    row("bounds", point(box.low) + " to " + point(box.high));
    row("size", fmt::format("{:g} x {:g} x {:g}", box.size().x, box.size().y, box.size().z));
  }

  const std::optional<Unit> unit = scene.unit();
  if (unit) row("unit", std::string(word_for(*unit, kUnitWords)));
  if (const Facts& facts = found.whole; facts.shells > 0) {
    row("volume", fmt::format("{:g}{}{}", facts.volume, unit_suffix(unit, "³"),
                              facts.is_closed ? "" : ", of the shells that are closed"));
    row("area", fmt::format("{:g}{}", facts.area, unit_suffix(unit, "²")));
    count("shells", facts.shells);
    row("solid",
        facts.faults().empty()
            ? (std::ranges::all_of(found.parts, [](const auto& part) { return part.second.faults().empty(); })
                   ? "yes"
                   : "as a whole, but not each part")
            : fmt::format("no: {}", fmt::join(facts.faults(), ", ")));
  }
  text += info_list("materials", summary.materials, [](const SceneSummary::MaterialEntry& material) {
    std::string line = fmt::format("{}: {}", info_name(material.name), material.shading);
    for (const auto& [key, index] : material.textures) line += fmt::format(", {} {}", key, index);
    return line;
  });
  text += info_list("textures", summary.textures, [](const SceneSummary::TextureEntry& texture) {
    return fmt::format("{}x{}{}", texture.width, texture.height, texture.opaque ? "" : ", with alpha");
  });
  text += info_list("cameras", summary.cameras, [](const ModelCamera& camera) {
    return info_name(camera.name) + (camera.orthographic
                                         ? fmt::format(": orthographic, height {:g}", camera.height)
                                         : fmt::format(": perspective, fov {:.4g}", camera.fov));
  });
  text += info_list("clips", summary.clips, [](const Clip& clip) {
    return fmt::format("{}: {:.4g} s", info_name(clip.name), clip.seconds);
  });
  std::size_t number = 0;
  const auto describe_part = [&](const std::string& name) {
    const Facts facts = facts_of_part(found, ++number);
    if (facts.bounds.empty()) return info_name(name);
    std::vector<std::string> words = facts.faults();
    if (facts.volume != 0) words.insert(words.begin(), fmt::format("volume {:g}", facts.volume));
    const Vec3 size = facts.bounds.size();
    words.insert(words.begin(), fmt::format("{:g} x {:g} x {:g}", size.x, size.y, size.z));
    return fmt::format("{}: {}", info_name(name), fmt::join(words, ", "));
  };
  text += info_list("parts", scene.part_names(), describe_part, 1);
  if (!summary.variants.empty()) text += info_list("variants", summary.variants, info_name);
  if (!summary.scalars.empty()) text += info_list("scalars", summary.scalars, info_name);
  if (summary.model_lights > 0) count("own lights", summary.model_lights);
  return text + info_list("files", scene.files(),
                          [](const std::filesystem::path& file) { return printable_text(path_text(file)); });
}

int run_info(InfoFlags flags) {
  // A model's bounds are given in its own axes, whichever of them is up.
  if (is_model_file(flags.input)) flags.options.up = "y";
  Warnings warnings(warning_listener());
  const Scene scene = Scene::load(flags.input, with_stdin(flags.options, {&flags.input, 1}), warnings);
  const SceneSummary summary = scene.summary();
  const Survey found = survey(scene.shapes());
  flags.json ? print_json(info_as_json(flags.input, scene, summary, found))
             : print(info_as_text(flags.input, scene, summary, found));
  return kExitDone;
}

}  // namespace

Command info_command() {
  auto flags = std::make_shared<InfoFlags>();
  Command command{.name = "info",
                  .summary =
                      "Describe a scene or model: counts, size, volume, faults, parts, materials, textures, "
                      "cameras and clips",
                  .examples = {"tessera info chair.glb", "tessera info scene.json --json"}};
  command.argument("INPUT", flags->input, "A scene file or a model file");
  command.flag("--json", flags->json, "Print the description as JSON");
  add_scene_flags(command, flags->options);
  command.run = [flags] { return MachineFlags().run([&] { return run_info(*flags); }); };
  return command;
}

}  // namespace tessera::cli
