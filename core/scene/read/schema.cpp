#include "core/scene/read/schema.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <optional>
#include <vector>

#include "core/base/limits.hpp"
#include "core/json/document.hpp"
#include "core/json/writer.hpp"
#include "core/scene/read/color_names.hpp"
#include "core/scene/read/keys.hpp"

namespace tessera {
namespace {

/// A schema as JSON text, without its outer braces.
using Rule = std::string;

Rule rule_ref(std::string_view name) { return fmt::format(R"("$ref": "#/$defs/{}")", name); }
Rule rule_type(std::string_view type) { return fmt::format(R"("type": "{}")", type); }
Rule any_of(const Rule& a, const Rule& b) { return fmt::format(R"("anyOf": [{{{}}}, {{{}}}])", a, b); }
Rule text_matching(std::string_view pattern) {
  return fmt::format(R"("type": "string", "pattern": "^({})$")", pattern);
}
/// A variable or a reference may stand for any value.
Rule or_outside(const Rule& rule) { return any_of(rule, rule_ref("outside")); }

Rule names_of(const Rule& entry) {
  return fmt::format(R"("type": "object", "additionalProperties": {{{}}})", or_outside(entry));
}

Rule number_rule(std::string_view type, const Range& range) {
  Rule rule = rule_type(type);
  if (range.low > -kLargestNumber)
    rule += fmt::format(R"(, "{}": {})", range.excludes_low ? "exclusiveMinimum" : "minimum", range.low);
  if (range.high < kLargestNumber)
    rule += fmt::format(R"(, "{}": {})", range.excludes_high ? "exclusiveMaximum" : "maximum", range.high);
  return range.zero_is_highest ? any_of(rule, R"("const": 0)") : rule;
}

Rule list_rule(const Rule& item, std::size_t fewest = 0, std::optional<std::size_t> most = {}) {
  Rule rule = fmt::format(R"("type": "array", "items": {{{}}})", or_outside(item));
  if (fewest > 0) rule += fmt::format(R"(, "minItems": {})", fewest);
  if (most) rule += fmt::format(R"(, "maxItems": {})", *most);
  return rule;
}

/// A pattern for the words in any letter case, with "_" or "-".
std::string loose_pattern(std::string_view words) {
  std::string pattern;
  for (const char c : words) {
    pattern += c == ' '   ? "|"
               : c == '-' ? "[-_]"
                          : fmt::format("[{}{}]", c, static_cast<char>(c - 'a' + 'A'));
  }
  return pattern;
}

/// Editors complete from the list. The pattern admits the other spellings that the reader takes.
Rule choice_rule(std::string_view words) {
  return any_of(fmt::format(R"("enum": ["{}"])", fmt::join(split_words(words), R"(", ")")),
                text_matching(loose_pattern(words)));
}

/// A value as it stands within a key, and as it may stand elsewhere: as keys, or with parts that are.
struct Animatable {
  Rule fixed;
  Rule animated;
};

Rule draw_of(const Rule& item) {
  return fmt::format(R"({}, "properties": {{"random": {{"items": {{{}}}}}, "choice": {{"items": {{{}}}}}}})",
                     rule_ref("draw"), any_of(or_outside(item), rule_type("number")), or_outside(item));
}

Animatable or_keys(const Rule& fixed, const Rule& with_animated_parts) {
  const Rule keys =
      fmt::format(R"({}, "properties": {{"keys": {{"items": {{"prefixItems": [true, {{{}}}]}}}}}})",
                  rule_ref("track"), or_outside(fixed));
  return {fixed, any_of(with_animated_parts, any_of(keys, draw_of(fixed)))};
}

Animatable animatable_number(const Range& range) {
  return or_keys(number_rule("number", range), number_rule("number", range));
}

Animatable animatable_list(const Animatable& item, std::size_t fewest, std::optional<std::size_t> most = {}) {
  return or_keys(list_rule(item.fixed, fewest, most), list_rule(item.animated, fewest, most));
}

Animatable one_or_each(const Animatable& number, std::size_t count) {
  return or_keys(any_of(number.fixed, list_rule(number.fixed, count, count)),
                 any_of(number.fixed, list_rule(number.animated, count, count)));
}

Animatable animatable_color(const Range& range = {0, 1}) {
  const Rule text = rule_ref("color_text");
  const Animatable channel = animatable_number(range);
  return or_keys(any_of(text, list_rule(channel.fixed, 3, 4)),
                 any_of(text, list_rule(channel.animated, 3, 4)));
}

Rule form_rule(const Key& key) {
  const Animatable number = animatable_number(key.range);
  const Rule whole = number_rule("integer", key.range);
  const Rule text = rule_type("string");
  const Rule flag = rule_type("boolean");
  const Animatable color{rule_ref("fixed_color"), rule_ref("color")};
  const Animatable vector{list_rule(number.fixed, 3, 3), rule_ref("vector")};
  const Animatable pair = animatable_list(number, 2, 2);
  const std::pair<std::string_view, Rule> forms[] = {
      {"text", text},
      {"flag", flag},
      {"choice", choice_rule(key.choices)},
      {"ease",
       any_of(
           choice_rule(key.choices),
           fmt::format(
               R"("type": "array", "prefixItems": [{{{0}}}, {{{1}}}, {{{0}}}, {{{1}}}], "minItems": 4, "maxItems": 4)",
               number_rule("number", {0, 1}), number_rule("number", {-1000, 1000})))},
      {"whole", whole},
      {"fixed_number", number.fixed},
      {"number_or_auto", any_of(number.fixed, choice_rule("auto"))},
      {"choices", list_rule(choice_rule(key.choices))},
      {"axis", any_of(choice_rule(key.choices), vector.animated)},
      {"pair_scale", one_or_each(number, 2).animated},
      {"decals", list_rule(rule_ref("decal"), 0, limits::kDecals)},
      {"samples", R"("enum": [1, 4, 8, 16])"},
      {"size", list_rule(whole, 2, 2)},
      {"two_colors", list_rule(color.fixed, 2, 2)},
      {"name_or_index", any_of(text, whole)},
      {"frame_list", any_of(text_matching("[-0-9,x ]+"), any_of(whole, list_rule(whole, 1)))},
      {"pixel_count", any_of(text_matching("[0-9]+|[0-9.]+%"), whole)},
      {"rectangles", list_rule(list_rule(whole, 4, 4))},
      {"faces", list_rule(list_rule(whole, 3))},
      {"keys",
       any_of(
           list_rule(
               fmt::format(
                   R"("type": "array", "prefixItems": [{{{}}}, true, {{"$ref": "#/$defs/track/properties/ease"}}], "minItems": 2, "maxItems": 3)",
                   or_outside(number.fixed)),
               1),
           text)},
      {"file", any_of(text, draw_of(text))},
      {"list", R"("type": "array", "minItems": 1)"},
      {"vars", rule_type("object")},
      {"numbers", any_of(number.animated, animatable_list(number, 1).animated)},
      {"anchor", any_of(text, vector.animated)},
      {"ramp", any_of(choice_rule(key.choices), list_rule(color.fixed, 2, 1024))},
      {"number", number.animated},
      {"color", key.range.high < kLargestNumber ? animatable_color(key.range).animated : color.animated},
      {"switch", or_keys(flag, flag).animated},
      {"pair", pair.animated},
      {"place", animatable_list(number, 2, 3).animated},
      {"scale", one_or_each(number, 3).animated},
      {"segments", one_or_each(or_keys(whole, whole), 2).animated},
      {"corners", animatable_list(animatable_list(number, 2, 3), 4, 4).animated},
      {"pairs", animatable_list(pair, 1).animated},
      {"vectors", animatable_list(vector, 1).animated},
      {"colors", animatable_list(color, 1).animated},
      {"lights", list_rule(rule_ref("light"), 0, limits::kLights)},
      {"objects", list_rule(rule_ref("object"))},
      {"matrix", animatable_list(animatable_list(number, 4, 4), 4, 4).animated},
      {"parts", names_of(rule_ref("part"))},
      {"textures", names_of(rule_ref("texture"))},
      {"materials", names_of(rule_ref("material"))},
      {"material_changes", names_of(rule_ref("material_change"))},
      {"texture_use", any_of(text, rule_ref("texture"))},
      {"material_use",
       any_of(any_of(text, rule_ref("material")), draw_of(any_of(text, rule_ref("material"))))},
  };
  for (const auto& [name, rule] : forms) {
    if (name == key.form) return rule;
  }
  return rule_ref(key.form);
}

Rule required_rule(const Section& section, std::string_view type) {
  std::vector<std::string> names;
  for (const Key& key : section.keys) {
    if (key.fallback == kRequired && applies_to(key, type)) names.push_back(json_string_literal(key.name));
  }
  return fmt::format(R"("required": [{}])", fmt::join(names, ", "));
}

/// For each value of `type`, the keys that it needs and those that it refuses.
Rule rules_by_type(const Section& section, const Key& type_key) {
  std::vector<std::string> cases;
  for (const std::string_view type : split_words(type_key.choices)) {
    std::vector<std::string> refused;
    for (const Key& key : section.keys) {
      if (!applies_to(key, type)) refused.push_back(json_string_literal(key.name) + ": false");
    }
    cases.push_back(fmt::format(
        R"({{"if": {{"properties": {{"type": {{{}}}}}, "required": ["type"]}}, "then": {{{}, "properties": {{{}}}}}}})",
        text_matching(loose_pattern(type)), required_rule(section, type), fmt::join(refused, ", ")));
  }
  return fmt::format(R"("allOf": [{}])", fmt::join(cases, ", "));
}

Rule section_rule(const Section& section, bool removes_textures = false) {
  std::vector<std::string> properties;
  for (const Key& key : section.keys) {
    const std::string fallback = key.default_text();
    properties.push_back(fmt::format(
        R"("{}": {{"description": {}, {}{}}})", key.name, json_string_literal(key.about),
        fallback.empty() ? "" : fmt::format(R"("default": {}, )", fallback),
        or_outside(removes_textures && key.form == "texture_use" ? any_of(form_rule(key), rule_type("null"))
                                                                 : form_rule(key))));
  }
  // The reader never meets these: they are gone once the scene is expanded.
  if (section.name == "track")
    properties.emplace_back(
        R"("columns": {"description": "Of a table: those that fill the value. By default all but frame.", "type": "array"})");
  if (section.name == "scene")
    properties.emplace_back(
        R"("$ref": {"description": "Another scene, over which this one's keys are merged.", "type": "string"})");
  Rule rule =
      fmt::format(R"("type": "object", {}, "additionalProperties": false, "properties": {{{}}})",
                  section.name == "scene" ? R"("anyOf": [{"required": ["objects"]}, {"required": ["$ref"]}])"
                                          : required_rule(section, ""),
                  fmt::join(properties, ", "));
  if (section.keys.front().name == "type") rule += ", " + rules_by_type(section, section.keys.front());
  return rule;
}

}  // namespace

std::string scene_schema() {
  using namespace sections;
  std::string definitions;
  const auto define = [&](std::string_view name, const Rule& rule) {
    definitions += fmt::format(R"("{}": {{{}}},)", name, rule);
  };
  for (const Section& section :
       {kImage,   kAnimation, kCamera,   kIntrinsics, kPart,   kSection, kLight,
        kTexture, kChecker,   kMaterial, kOverride,   kObject, kRepeat,  kTextureFrame,
        kGolden,  kTrack,     kDraw,     kColorMap,   kSky,    kDecal,   kCylinder}) {
    define(section.name, section_rule(section));
  }
  define("outside",
         any_of(text_matching(".*[{][^{}]+[}].*"),
                R"("type": "object", "required": ["$ref"], "properties": {"$ref": {"type": "string"}})"));
  define("material_change", section_rule(kMaterial, true));
  std::string names = "transparent";
  for (const NamedColor& color : css_colors()) names.append(" ").append(color.name);
  define("color_text",
         any_of(text_matching("#([0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})"), choice_rule(names)));
  define("fixed_color", animatable_color().fixed);
  define("color", animatable_color().animated);
  define("vector", animatable_list(animatable_number({}), 3, 3).animated);

  JsonDocument document;
  document.parse_file("schema", fmt::format(R"({{"$schema": "https://json-schema.org/draft/2020-12/schema",
      "title": "Tessera scene, version 1", "allowComments": true, "allowTrailingCommas": true, {}, "$defs": {{{}}}}})",
                                            section_rule(kScene), definitions));
  return write_json(document.root());
}

}  // namespace tessera
