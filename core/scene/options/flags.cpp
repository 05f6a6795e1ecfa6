#include "core/scene/options/flags.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/base/numbers.hpp"
#include "core/base/placeholders.hpp"
#include "core/base/suggest.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/json/writer.hpp"
#include "core/model/unit.hpp"
#include "core/scene/expand/row.hpp"
#include "core/scene/options/looks.hpp"
#include "core/scene/options/options.hpp"
#include "core/scene/options/view_options.hpp"
#include "core/scene/read/keys.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

using Options = LoadOptions;

/// Goldens and seals hold flags in this order, so it stays.
constexpr SceneFlag kSceneFlags[] = {
    {"--size", &Options::size, "WxH", "The picture's size in pixels"},
    {"--samples", &Options::samples, "N", "Coverage samples per pixel", "/image/samples", "1 4 8 16"},
    {"--background", &Options::background, "COLOR", "Such as '#20242c' or transparent", "/image/background"},
    {"--mapping", &Options::mapping, "M", "For every material", "/override/mapping"},
    {"--draw", &Options::draw, "D", "For every material", "/override/draw"},
    {"--shading", &Options::shading, "S", "For every material", "/override/shading"},
    {"--set", &Options::set, "POINTER=VALUE", "Any value, such as /camera/fov=30; repeatable"},
    {"--turntable", &Options::turntable, "N", "Orbit in N frames"},
    {"--yaw", &Options::yaw, "DEGREES", "Look from this far round to the right"},
    {"--pitch", &Options::pitch, "DEGREES", "Look from this far above"},
    {"--up", &Options::up, "AXIS", "The model's up axis", "", "y z", "the object's \"rotate\""},
    {"--camera", &Options::camera, "NAME|INDEX", "Look through one of a glTF file's cameras", "", "",
     "/camera/model_camera"},
    {"--clip", &Options::clip, "NAME|INDEX", "Play one of a glTF file's animations", "", "",
     "the object's \"clip\""},
    {"--subframes", &Options::subframes, "N", "How many pictures are averaged into each frame",
     "/image/subframes"},
    {"--tone-map", &Options::tone_map, "T", "For highlights", "/image/tone_map"},
    {"--environment", &Options::environment, "FILE", "Light it with this panorama"},
    {"--variant", &Options::variant, "LIST",
     "A glTF file's sets of materials, or all; {variant} in -o is its name"},
    {"--model-lights", &Options::model_lights, "", "Use a glTF file's own lights"},
    {"--lighting", &Options::lighting, "L", "Whether rays find the light", "/image/lighting"},
    {"--ground", &Options::ground, "", "Add a floor that shows only a soft shadow"},
    {"--look", &Options::look, "LOOK", "One word for a good picture, which other flags override", "",
     words_in<kLooks>()},
    {"--view", &Options::view, "LIST", "One frame from each side, at one scale; {view} in -o is its name", "",
     words_in<kViews>()},
    {"--cameras", &Options::cameras, "FILE", "One frame for each camera of a NeRF transforms.json"},
    {"--hide", &Options::hide, "NAME",
     "Leave out the parts and objects of this name, glob or #number; repeatable"},
    {"--material", &Options::material, "NAME.KEY=VALUE",
     "Change a model's material, such as steel.color=red; repeatable"},
    {"--explode", &Options::explode, "X",
     "Move a model's parts apart, by X times their distance from its centre"},
    {"--fit", &Options::fit, "X", "Centre a model, and scale its largest side to X"},
    {"--unit", &Options::unit, "U", "Convert a model's lengths", "", words_in<kUnitWords>()},
    {"--section", &Options::section, "AXIS=PLACE",
     "Cut away what lies above, such as x=50% or z=12.5; -x for below"},
    {"--tolerance-mm", &Options::tolerance_mm, "X", "How far the mesh of a STEP or IGES file may stray"},
    {"--axes", &Options::axes, "", "Show the axes in a corner"},
    {"--dimensions", &Options::dimensions, "", "Show the size along each axis"},
    {"--var", &Options::var, "NAME=VALUE", "Set one of the scene's variables; repeatable"},
    {"--each", &Options::each, "FILE",
     "One run for each row of a CSV, TSV or JSON table; {COLUMN} is its value"},
    {"--seed", &Options::seed, "N", "Decides what random and choice draw", "/animation/seed"},
    {"--audio", &Options::audio, "FILE", "The sound of an .mp4 or .webm"},
    {"--quality", &Options::quality, "Q", "How clean the picture is to be, under traced light",
     "/image/quality"},
    {"--fill", &Options::fill, "X", "The share of the picture that the objects fill, such as 0.85",
     "/camera/fill"},
    {"--baseline", &Options::baseline, "X", "Stand them this share of the height above the bottom",
     "/camera/baseline"},
    {"--plate", &Options::plate, "N", "Draw this plate of a slicer's 3MF project, from 1"},
};

std::vector<std::string> texts_of(bool is_on) {
  return is_on ? std::vector<std::string>{"true"} : std::vector<std::string>();
}
std::vector<std::string> texts_of(const std::vector<std::string>& values) { return values; }

template <class Value>
std::vector<std::string> texts_of(const std::optional<Value>& value) {
  if (!value) return {};
  return {fmt::format("{}", *value)};
}

/// A column's text stays text, whatever quotes it holds, and its numbers become JSON's.
std::string filled_setting(std::string_view setting, const EachRow& row) {
  const std::size_t split = std::min(setting.find('='), setting.size());
  const std::string pointer = fill_placeholders(setting.substr(0, split), [&](std::string_view name) {
    const std::optional<std::string> text = row.text_for(name);
    return text ? std::optional(as_pointer_step(*text)) : std::nullopt;
  });
  const std::string_view value = setting.substr(std::min(split + 1, setting.size()));
  const bool is_text = leads_to_text(pointer) && !value.starts_with('"');
  const std::string filled =
      fill_placeholders(value, [&](std::string_view name) -> std::optional<std::string> {
        std::optional<std::string> text = row.text_for(name);
        const bool is_quoted = std::ranges::count(value.substr(0, name.data() - value.data()), '"') % 2 == 1;
        if (!text || is_text) return text;
        if (const std::string literal = json_string_literal(*text); is_quoted)
          return literal.substr(1, literal.size() - 2);
        const std::optional<std::size_t> column = row.column_for(name, {});
        const bool has_comma = column && !row.cell(*column).is_json && text->find(',') != std::string::npos;
        const std::optional<double> number =
            has_comma ? row.table->try_number_at(row.index, *column) : std::nullopt;
        return number ? fmt::format("{}", *number) : text;
      });
  return split == setting.size() ? pointer : pointer + "=" + (is_text ? json_string_literal(filled) : filled);
}

}  // namespace

std::span<const SceneFlag> scene_flags() { return kSceneFlags; }

std::vector<std::string> SceneFlag::values_in(const LoadOptions& options) const {
  return std::visit([&](auto field) { return texts_of(options.*field); }, member);
}

std::vector<std::string_view> SceneFlag::choices() const {
  for (const Section* section : {&sections::kImage, &sections::kOverride}) {
    const std::string start = fmt::format("/{}/", section->name);
    if (words.empty() && pointer.starts_with(start))
      return choices_of(*section, pointer.substr(start.size()));
  }
  return split_words(words);
}

std::vector<std::string> words_of(const LoadOptions& options) {
  std::vector<std::string> words;
  for (const SceneFlag& flag : kSceneFlags) {
    for (const std::string& value : flag.values_in(options)) {
      words.emplace_back(flag.name);
      if (!flag.value_name.empty()) words.push_back(value);
    }
  }
  for (const auto& [name, value] : options.unfilled) words.insert(words.end(), {name, value});
  if (options.asset_root) words.insert(words.end(), {"--asset-root", path_text(*options.asset_root)});
  return words;
}

void set_flag(LoadOptions& options, const std::string& name, const std::string& value) {
  const auto* flag = std::ranges::find(kSceneFlags, name, &SceneFlag::name);
  if (flag == std::end(kSceneFlags)) {
    std::vector<std::string_view> names;
    for (const SceneFlag& known : kSceneFlags) names.push_back(known.name);
    throw Error("", "unknown flag " + in_quotes(name) + "; " + suggest(name, names));
  }
  const auto set = [&]<class Value>(Value LoadOptions::*member) {
    if constexpr (std::is_same_v<Value, bool>) {
      if (!value.empty()) throw Error(name, "it is a switch, and takes no value");
      options.*member = true;
    } else if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
      (options.*member).push_back(value);
    } else if constexpr (std::is_same_v<Value, std::optional<std::string>>) {
      options.*member = value;
    } else {
      options.*member = parse_number<typename Value::value_type>(value);
      if (!(options.*member)) throw Error(name, "expected a number, not " + in_quotes(value));
    }
  };
  std::visit(set, flag->member);
}

LoadOptions for_row(LoadOptions options, std::shared_ptr<const EachRow> row) {
  if (!row) return options;
  if (const std::string& fault = row->table->rows[row->index].fault; !fault.empty())
    throw Error(row->place(), fault);
  const auto filled = [&](std::string_view text) {
    return fill_placeholders(text, [&](std::string_view name) { return row->text_for(name); });
  };
  for (const SceneFlag& flag : kSceneFlags) {
    const auto fill = [&]<class Value>(Value LoadOptions::*member) {
      if constexpr (std::is_same_v<Value, std::optional<std::string>>) {
        if (options.*member && flag.name != "--each") options.*member = filled(*(options.*member));
      } else if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
        for (std::string& value : options.*member)
          value = flag.name == "--set" ? filled_setting(value, *row) : filled(value);
      }
    };
    std::visit(fill, flag.member);
  }
  for (const auto& [name, value] : std::exchange(options.unfilled, {})) {
    const std::optional<std::size_t> column =
        value.size() > 2 ? row->column_for(value.substr(1, value.size() - 2), {}) : std::nullopt;
    if (column) row->use(*column);
    set_flag(options, name,
             column ? fmt::format("{}", row->table->number_at(row->index, *column)) : filled(value));
  }
  options.row = std::move(row);
  return options;
}

}  // namespace tessera
