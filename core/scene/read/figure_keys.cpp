#include "core/scene/read/figure_keys.hpp"

#include <algorithm>

#include "core/base/suggest.hpp"
#include "core/base/text.hpp"
#include "core/scene/read/color_maps.hpp"
#include "core/scene/read/values.hpp"

namespace tessera {
namespace {

std::vector<Vec4> read_stops(const Node& colors) {
  std::vector<Vec4> stops;
  if (!colors.is(JsonKind::kList)) {
    for (const std::string_view digits : split_words(kColorMaps[colors.choice(0)].value))
      stops.push_back(parse_color("#" + std::string(digits)).value_or(Vec4(1)));
    return stops;
  }
  if (colors.size() < 2 || colors.size() > 1024) colors.fail_expecting("a list of 2 to 1024 colours");
  for (std::size_t i = 0; i < std::min<std::size_t>(colors.size(), 1024); ++i) {
    const Color color = read_fixed_color(colors[i], Color(1));
    stops.emplace_back(linear_to_srgb(color.r), linear_to_srgb(color.g), linear_to_srgb(color.b), color.a);
  }
  stops.resize(std::max<std::size_t>(stops.size(), 2), Vec4(1));
  return stops;
}

}  // namespace

std::shared_ptr<ColorMap> read_color_map(const Fields& object, std::string& scalar) {
  if (!object["color_map"]) {
    object.refuse({"scalars"}, R"(without "color_map")");
    return nullptr;
  }
  object.refuse({"texture_frame"}, R"(with "color_map")");
  const Fields keys(object["color_map"], sections::kColorMap);
  auto map = std::make_shared<ColorMap>(ColorMap{.range = read_track(keys["range"], Vec2(0, 1)),
                                                 .has_range = static_cast<bool>(keys["range"]),
                                                 .stops = read_stops(keys["colors"])});
  map->paint_ramp();
  if (map->has_range && !map->range.animated() && map->range.rest.x == map->range.rest.y)
    keys["range"].fail("the two ends of the range are the same");
  const std::string by = lower_case(keys["by"].text());
  if (by == "x" || by == "y" || by == "z") {
    map->axis = by[0] - 'x';
  } else if (object["file"]) {
    scalar = keys["by"].text();
    if (scalar.empty() && keys["by"].is(JsonKind::kString)) keys["by"].fail("the name is empty");
  } else if (keys["by"] && (by != "scalars" || !object["scalars"])) {
    keys["by"].fail("the mesh has no " + in_quotes(by), R"(choose x, y or z, or give it "scalars")");
  }
  return map;
}

std::unique_ptr<Anchor> read_anchor(const Fields& object, bool on_screen) {
  if (!on_screen) object.refuse({"anchor"}, R"(without "space": "screen")");
  if (!object["anchor"]) {
    object.refuse({"leader"}, R"(without "anchor")");
    return nullptr;
  }
  auto anchor = std::make_unique<Anchor>(Anchor{.has_leader = object["leader"].flag(false)});
  if (object["anchor"].is(JsonKind::kString)) {
    anchor->name = &object["anchor"].value();
  } else {
    anchor->point = read_track(object["anchor"], Vec3(0));
  }
  return anchor;
}

void link_colorbars(SceneData& scene, Faults& faults) {
  for (Figure& figure : scene.figures) {
    if (figure.type != ObjectType::kColorbar) continue;
    const JsonValue& source = *scene.objects[figure.object].source;
    const JsonValue* wanted = source.find("of");
    std::vector<std::string_view> names;
    for (const SceneObject& object : scene.objects) {
      if (object.content == kNoIndex || !scene.contents[object.content].color_map) continue;
      const JsonValue* name = object.source->find("name");
      if (name != nullptr) names.push_back(name->text());
      if (!figure.color_map && (wanted == nullptr || (name != nullptr && name->text() == wanted->text())))
        figure.color_map = scene.contents[object.content].color_map;
    }
    if (figure.color_map) continue;
    wanted == nullptr
        ? faults.add(source, R"(no object has a "color_map" for the colour bar to show)")
        : faults.add(*wanted, R"(no object with a "color_map" is named )" + in_quotes(wanted->text()),
                     names.empty() ? "" : suggest(wanted->text(), names));
  }
}

}  // namespace tessera
