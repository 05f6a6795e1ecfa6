#include "core/scene/read/repeat.hpp"

#include <algorithm>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/scene/read/draws.hpp"

namespace tessera {
namespace {

constexpr std::string_view kIndexMark = "{index}";

/// Makes one copy of an object differ from the others: by its index, and by what it draws.
struct IndexFiller {
  int copy;
  JsonDocument& document;
  Library& library;
  /// An inner repeat has its own index.
  bool fills_index = true;

  /// Nothing if it stays as it is.
  std::optional<JsonValue> filled(std::string_view key, const JsonValue& value) const {
    if (value.kind != JsonKind::kString) {
      const JsonValue* changed =
          IndexFiller{copy, document, library, fills_index && value.find("repeat") == nullptr}.within(value,
                                                                                                      key);
      if (is_draw(value)) return reseeded(changed != nullptr ? *changed : value, copy, document);
      return changed != nullptr ? std::optional(*changed) : std::nullopt;
    }
    // Each copy draws its own from a named material too.
    const JsonValue* named = key == "material" ? document.root().find("materials") : nullptr;
    named = named != nullptr ? named->find(value.text()) : nullptr;
    if (named != nullptr && has_draws(*named)) return filled("", *named);
    if (!fills_index) return {};
    if ((key != "file" && key != "text") || value.text().find(kIndexMark) == std::string_view::npos)
      return {};
    if (key == "file") library.note_template(value.text());
    return document.make_text(value,
                              replace_all(std::string(value.text()), kIndexMark, std::to_string(copy)));
  }

  const JsonValue* within(const JsonValue& value, std::string_view outer) const {
    const std::span<const JsonValue> items = value.items();
    std::vector<JsonValue> changed;
    for (std::size_t i = 0; i < items.size(); ++i) {
      const bool has_key = value.kind == JsonKind::kObject && i % 2 == 1;
      const std::string_view key = has_key && items[i - 1].text() != "choice" ? items[i - 1].text() : outer;
      // The lists of a mesh may be long.
      const bool is_numbers = has_key && items[i].kind == JsonKind::kList && key != "children" &&
                              items[i].size > 64 && !is_draw(value);
      if (is_numbers || (value.kind == JsonKind::kObject && !has_key) ||
          (items[i].items().empty() && items[i].text().empty()))
        continue;
      if (has_key && (key == "repeat" || items[i - 1].text() == "per")) continue;
      const std::optional<JsonValue> item = filled(key, items[i]);
      if (!item) continue;
      if (changed.empty()) changed.assign(items.begin(), items.end());
      changed[i] = *item;
    }
    return changed.empty() ? nullptr : &document.make_copy(value, changed);
  }
};

}  // namespace

std::int64_t multiplied_out(const JsonValue& object) {
  constexpr std::int64_t kTooMany = limits::kInstances + 1;
  std::int64_t each = 1;
  if (const JsonValue* children = object.find("children")) {
    for (const JsonValue& child : children->items()) each = std::min(each + multiplied_out(child), kTooMany);
  }
  const JsonValue* repeat = object.find("repeat");
  const JsonValue* count = repeat != nullptr ? repeat->find("count") : nullptr;
  if (count == nullptr || count->kind != JsonKind::kNumber) return each;
  return std::min(each * static_cast<std::int64_t>(std::clamp<double>(count->number, 1, kTooMany)), kTooMany);
}

const JsonValue& with_index(const JsonValue& object, int index, JsonDocument& document, Library& library) {
  const JsonValue* copy = IndexFiller{index, document, library}.within(object, "");
  return copy != nullptr ? *copy : object;
}

}  // namespace tessera
