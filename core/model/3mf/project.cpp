#include "core/model/3mf/project.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace tessera::three_mf {
namespace {

constexpr std::size_t kMostFilaments = 256;

pugi::xml_attribute setting(pugi::xml_node owner, const char* key) {
  return owner.find_child_by_attribute("metadata", "key", key).attribute("value");
}

Volume volume_of(pugi::xml_node element) {
  Volume volume{.name = std::string(std::string_view(setting(element, "name").value()).substr(0, 256)),
                .filament = setting(element, "extruder").as_uint(),
                .component = element.attribute("id").as_uint()};
  const std::string_view kind =
      element.attribute("subtype").as_string(setting(element, "volume_type").value());
  if (setting(element, "modifier").as_bool() ||
      !(kind.empty() || kind == "normal_part" || kind == "ModelPart"))
    volume.kind =
        kind == "negative_part" || kind == "NegativeVolume" ? Volume::Kind::kNegative : Volume::Kind::kHelper;
  if (!element.attribute("firstid").empty())
    volume.first_and_last = {element.attribute("firstid").as_uint(), element.attribute("lastid").as_uint()};
  return volume;
}

/// Of a line such as `; filament_colour = #FF8000;""`.
std::vector<std::string> listed_under(std::string_view config, const std::string& key) {
  const std::size_t start = config.find("; " + key + " = ");
  if (start == std::string_view::npos) return {};
  config.remove_prefix(start + key.size() + 5);
  std::vector<std::string> items(1);
  for (const char letter : config.substr(0, config.find_first_of("\r\n"))) {
    if (letter == ';' && items.size() == kMostFilaments) break;
    if (letter == ';') items.emplace_back();
    if (letter != ';' && letter != '"') items.back() += letter;
  }
  return items;
}

std::vector<std::string> read_filament_colors(Package& package) {
  std::vector<std::string> colors;
  if (const char* part = "Metadata/project_settings.config"; package.has(part)) {
    const std::string text = package.read(part);
    package.spend(64 * text.size());
    const nlohmann::json settings = nlohmann::json::parse(text, nullptr, false);
    if (!settings.is_object() || !settings.contains("filament_colour")) return {};
    for (const nlohmann::json& color : settings["filament_colour"]) {
      if (colors.size() < kMostFilaments) colors.push_back(color.is_string() ? color.get<std::string>() : "");
    }
  } else if (part = "Metadata/Slic3r_PE.config"; package.has(part)) {
    const std::string text = package.read(part);
    colors = listed_under(text, "filament_colour");
    // An extruder's own colour comes first.
    const std::vector<std::string> own = listed_under(text, "extruder_colour");
    colors.resize(std::max(colors.size(), own.size()));
    for (std::size_t i = 0; i < own.size(); ++i) colors[i] = own[i].empty() ? colors[i] : own[i];
  }
  return colors;
}

bool changes_filament_by_height(Package& package) {
  const auto changes = [&](const char* part) {
    return package.has(part) && package.xml(part).find_node([](pugi::xml_node node) {
      // A custom code of type 0 changes the colour, and one of type 2 the tool.
      const std::string_view type = node.attribute("type").value();
      return type == "0" || type == "2" ||
             (std::string_view(node.attribute("opt_key").value()) == "extruder" && node.text().as_int() > 0);
    });
  };
  return std::ranges::any_of(
      std::array{"Metadata/custom_gcode_per_layer.xml", "Metadata/layer_config_ranges.xml",
                 "Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml",
                 "Metadata/Prusa_Slicer_layer_config_ranges.xml"},
      changes);
}

}  // namespace

Project::Project(Package& package)
    : filament_colors(read_filament_colors(package)), has_layer_colors(changes_filament_by_height(package)) {
  const char* part = "Metadata/model_settings.config";
  if (!package.has(part)) part = "Metadata/Slic3r_PE_model.config";
  if (!package.has(part)) return;
  const pugi::xml_node config = package.xml(part);
  for (const pugi::xml_node element : config.children("object")) {
    Volume& object = objects[element.attribute("id").as_uint()] = volume_of(element);
    for (const pugi::xml_node child : element) {
      if (const std::string_view name = child.name(); name == "part" || name == "volume")
        object.volumes.push_back(volume_of(child));
    }
  }
  for (const pugi::xml_node plate : config.children("plate")) {
    plates.emplace_back();
    for (const pugi::xml_node item : plate.children("model_instance"))
      plates.back().emplace(setting(item, "object_id").as_uint(), setting(item, "instance_id").as_uint());
  }
}

}  // namespace tessera::three_mf
