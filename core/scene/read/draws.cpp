#include "core/scene/read/draws.hpp"

#include <algorithm>
#include <bit>

#include "core/scene/read/keys.hpp"

namespace tessera {
namespace {

constexpr std::string_view kSeedKey = "$seed";

JsonValue with_seed(const JsonValue& draw, std::uint64_t seed, std::vector<JsonValue> items,
                    JsonDocument& document) {
  // A double holds 53 bits of it.
  const JsonValue number = json_scalar(JsonKind::kNumber, draw.offset, static_cast<double>(seed >> 11));
  if (items.size() >= 2 && items[items.size() - 2].text() == kSeedKey) items.resize(items.size() - 2);
  items.insert(items.end(),
               {document.make_text(json_scalar(JsonKind::kString, draw.offset), kSeedKey), number});
  return document.make_parent(JsonKind::kObject, draw.offset, items);
}

std::uint64_t seed_of(const JsonValue& draw) {
  const JsonValue* seed = draw.find(kSeedKey);
  return seed != nullptr ? std::bit_cast<std::uint64_t>(seed->number) : 0;
}

JsonValue seeded(const JsonValue& value, std::uint64_t place, JsonDocument& document) {
  if (!has_draws(value)) return value;
  std::vector<JsonValue> items(value.items().begin(), value.items().end());
  for (std::size_t i = 0; i < items.size(); ++i) {
    const bool has_key = value.kind == JsonKind::kObject && i % 2 == 1;
    items[i] =
        seeded(items[i], has_key ? mix_seed(place, items[i - 1].text()) : mix_seed(place, i), document);
  }
  return is_draw(value) ? with_seed(value, place, std::move(items), document)
                        : document.make_parent(value.kind, value.offset, items);
}

}  // namespace

bool is_draw(const JsonValue& value) {
  // Materials, textures and parts may have these names too, but their values are no lists.
  const JsonValue* items = value.find("random") != nullptr ? value.find("random") : value.find("choice");
  return items != nullptr && items->kind != JsonKind::kObject;
}

bool has_draws(const JsonValue& value) {
  return is_draw(value) || std::ranges::any_of(value.items(), [](const JsonValue& item) {
           return !item.items().empty() && has_draws(item);
         });
}

JsonValue with_seeds(const JsonValue& root, JsonDocument& document) {
  const JsonValue* animation = root.find("animation");
  const JsonValue* seed = animation != nullptr ? animation->find("seed") : nullptr;
  return seeded(
      root,
      mix_seed(0, std::bit_cast<std::uint64_t>(
                      seed != nullptr && seed->kind == JsonKind::kNumber ? seed->number + 0.0 : 0.0)),
      document);
}

JsonValue without_seeds(const JsonValue& value, JsonDocument& document) {
  if (!has_draws(value)) return value;
  std::vector<JsonValue> items;
  for (const JsonValue& item : value.items()) items.push_back(without_seeds(item, document));
  if (is_draw(value)) items.resize(items.size() - 2);
  return document.make_parent(value.kind, value.offset, items);
}

JsonValue reseeded(const JsonValue& draw, std::uint64_t copy, JsonDocument& document) {
  return with_seed(draw, mix_seed(seed_of(draw), copy), {draw.items().begin(), draw.items().end()}, document);
}

std::optional<Lottery> read_draw(const Node& node) {
  if (!node || !is_draw(node.value())) return {};
  JsonValue written = node.value();
  if (written.children[written.size - 2].text() == kSeedKey) written.size -= 2;
  const Fields keys({node.faults(), written}, sections::kDraw);
  Lottery draw{.is_choice = !keys["random"], .chance = {seed_of(node.value()), keys["per"].choice(0) == 0}};
  if (keys["random"]) keys.refuse({"choice"}, R"(with "random")");
  const Node list = draw.is_choice ? keys["choice"] : keys["random"];
  if (draw.is_choice ? list.size() == 0 : list.size() != 2) {
    list.fail_expecting(draw.is_choice ? "a list of things to choose from" : "[low, high]");
    return draw;
  }
  for (std::size_t i = 0; i < list.size(); ++i) draw.items.push_back(list[i].as(node));
  return draw;
}

Lottery read_options(const Node& node) {
  Lottery draw = read_draw(node).value_or(Lottery{.is_choice = true, .items = {node}});
  if (!draw.is_choice) {
    node.fail(R"("random" is for numbers and colours)", R"(use "choice")");
    draw.items.clear();
  }
  if (!draw.chance.is_per_frame && !draw.items.empty())
    draw.items = {draw.items[draw.chance.pick(0, draw.items.size())]};
  return draw;
}

}  // namespace tessera
