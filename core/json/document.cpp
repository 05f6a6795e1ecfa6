#include "core/json/document.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <memory>
#include <vector>

#include "core/base/numbers.hpp"
#include "core/base/suggest.hpp"
#include "core/base/text.hpp"
#include "core/json/parser.hpp"
#include "core/json/unicode.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

bool find_pointer(const JsonValue& parent, const JsonValue& wanted, std::string& pointer) {
  const std::span<const JsonValue> items = parent.items();
  // Items lie in the order of the text, unless a flag replaced one, so the first try nearly always holds it.
  std::size_t likeliest = 0;
  for (std::size_t step = std::bit_floor(items.size()); step > 0; step /= 2) {
    if (likeliest + step < items.size() && items[likeliest + step].offset <= wanted.offset) likeliest += step;
  }
  for (std::size_t tried = 0; tried < items.size(); ++tried) {
    const std::size_t i = (likeliest + tried) % items.size();
    if (&items[i] != &wanted && !find_pointer(items[i], wanted, pointer)) continue;
    const std::string step = parent.kind == JsonKind::kList
                                 ? std::to_string(i)
                                 : printable_text(items[i - i % 2].text().substr(0, 200));
    pointer.insert(0, "/" + as_pointer_step(step));
    return true;
  }
  return false;
}

void list_named(const JsonValue& list, std::vector<std::string_view>& names,
                std::vector<JsonValue*>& objects) {
  for (std::size_t i = 0; list.kind == JsonKind::kList && i < list.size; ++i) {
    if (const JsonValue* name = list.children[i].find("name")) {
      names.push_back(name->text());
      objects.push_back(&list.children[i]);
    }
    if (const JsonValue* children = list.children[i].find("children")) list_named(*children, names, objects);
  }
}

/// In a list of objects, or in a group within it.
JsonValue& object_named(const JsonValue& list, const std::string& name, const std::string& flag) {
  std::vector<std::string_view> names;
  std::vector<JsonValue*> objects;
  list_named(list, names, objects);
  const auto count = std::ranges::count(names, name);
  if (count == 0)
    throw Error(flag, "no object is named " + in_quotes(name) +
                          (names.empty() ? "; use its index" : "; " + suggest(name, names)));
  if (count > 1)
    throw Error(flag, fmt::format("{} objects are named {}; use an index", count, in_quotes(name)));
  return *objects[std::ranges::find(names, name) - names.begin()];
}

}  // namespace

std::string as_pointer_step(std::string_view key) {
  return replace_all(replace_all(std::string(key), "~", "~0"), "/", "~1");
}

void check_scene_file_size(const std::string& name, std::uintmax_t bytes) {
  // Converting to UTF-8 can make a text half as long again.
  constexpr std::size_t kLargest = (kJsonTextBytes + 1) / 2;
  if (bytes > kLargest) {
    throw Error(name, fmt::format("the scene file is too large; the limit is {} MiB", kLargest >> 20));
  }
}

JsonValue JsonDocument::parse_beside(const std::string& name, std::string_view bytes) {
  check_scene_file_size(name, bytes.size());
  return parse_json(sources_.add_file(name, scene_text_as_utf8(bytes)), arena_);
}

void JsonDocument::parse_file(const std::string& name, std::string_view bytes) {
  root_ = parse_beside(name, bytes);
}

std::uint32_t JsonDocument::add_text(const std::string& name, std::string content) {
  return sources_.add_file(name, std::move(content)).offset;
}

JsonValue JsonDocument::make_parent(JsonKind kind, std::uint32_t offset,
                                    std::span<const JsonValue> children) {
  return make_json_parent(kind, children, offset, arena_);
}

JsonValue JsonDocument::make_value(const std::string& flag, std::string_view value, bool is_text) {
  const SourceTexts::Text text = sources_.add_flag(flag, std::string(is_text ? "" : value));
  try {
    if (!is_text) return parse_json(text, arena_);
  } catch (const JsonSyntaxError& error) {
    if (value.starts_with('[') || value.starts_with('{'))
      throw Error(flag, "the value is not valid JSON: " + replace_all(error.what(), "the file", "it"));
    // As people type them: .5 and +2.
    if (const auto number = parse_number<double>(value);
        number && value.find_first_not_of("+-.0123456789") == std::string_view::npos &&
        value.find_first_of("+.") != std::string_view::npos)
      return json_scalar(JsonKind::kNumber, text.offset, *number);
  }
  return make_json_string(value, text.offset, arena_);
}

void JsonDocument::set(const std::string& flag, std::string_view pointer, std::string_view value) {
  const JsonValue made = make_value(flag, value, false);
  reach(flag, pointer, made.offset) = made;
}

void JsonDocument::set_text(const std::string& flag, std::string_view pointer, std::string_view text) {
  const JsonValue made = make_value(flag, text, true);
  reach(flag, pointer, made.offset) = made;
}

void JsonDocument::erase(const std::string& flag, std::string_view pointer, std::string_view key) {
  JsonValue& object = reach(flag, pointer, sources_.add_flag(flag, "").offset);
  const JsonValue* value = object.find(key);
  if (value == nullptr) return;
  // A key lies just before its value.
  std::shift_left(object.children + (value - object.children) - 1, object.children + object.size, 2);
  object.size -= 2;
}

JsonValue& JsonDocument::reach(const std::string& flag, std::string_view pointer, std::uint32_t offset) {
  if (!pointer.empty() && pointer[0] != '/')
    throw Error(flag, "a JSON Pointer starts with /, as in /camera/fov");
  JsonValue* here = &root_;
  for (std::size_t at = 0; at < pointer.size();) {
    const std::string parent = at == 0 ? "the scene" : printable_text(pointer.substr(0, at));
    const std::size_t end = std::min(pointer.find('/', at + 1), pointer.size());
    const std::string step =
        replace_all(replace_all(std::string(pointer.substr(at + 1, end - at - 1)), "~1", "/"), "~0", "~");
    at = end;

    const JsonValue blank{.offset = offset};
    if (here->kind == JsonKind::kNull) {
      *here = make_json_parent(step == "-" ? JsonKind::kList : JsonKind::kObject, {}, offset, arena_);
    }
    if (here->kind == JsonKind::kObject) {
      const JsonValue* found = here->find(step);
      here = found != nullptr ? &here->children[found - here->children]
                              : &append(*here, {make_json_string(step, offset, arena_), blank});
    } else if (here->kind == JsonKind::kList && (parent == "/objects" || parent.ends_with("/children")) &&
               step != "-" && !parse_number<std::size_t>(step)) {
      here = &object_named(*here, step, flag);
    } else if (here->kind == JsonKind::kList) {
      const std::size_t size = here->size;
      const std::size_t index = step == "-" ? size : parse_number<std::size_t>(step).value_or(size + 1);
      if (index > size) {
        throw Error(flag, fmt::format("{} is a list of {}, with no item {}", parent, size, in_quotes(step)));
      }
      here = index < size ? &here->children[index] : &append(*here, {blank});
    } else {
      throw Error(flag, fmt::format("{} is a single value, with no {} inside", parent, in_quotes(step)));
    }
  }
  return *here;
}

JsonValue& JsonDocument::append(JsonValue& parent, std::initializer_list<JsonValue> children) {
  std::vector<JsonValue> all(parent.items().begin(), parent.items().end());
  all.insert(all.end(), children);
  parent = make_json_parent(parent.kind, all, parent.offset, arena_);
  return parent.children[all.size() - 1];
}

JsonValue JsonDocument::make_text(const JsonValue& like, std::string_view text) {
  JsonValue made = like;
  char* characters = std::pmr::polymorphic_allocator<char>(&arena_).allocate(text.size() + 1);
  made.characters = characters;
  made.size = text.copy(characters, kJsonTextBytes);
  return made;
}

const JsonValue& JsonDocument::make_copy(const JsonValue& like, std::span<const JsonValue> children) {
  JsonValue* made = std::pmr::polymorphic_allocator<JsonValue>(&arena_).allocate(children.size() + 1);
  std::uninitialized_copy(children.begin(), children.end(), made + 1);
  std::construct_at(made, like)->children = made + 1;
  return *made;
}

std::string JsonDocument::pointer_to(const JsonValue& value) const {
  std::string pointer;
  find_pointer(root_, value, pointer);
  return pointer;
}

void append_fingerprint(std::string& bytes, const JsonValue& value) {
  const auto append_bits = [&](const auto& bits) {
    bytes.append(reinterpret_cast<const char*>(&bits), sizeof bits);
  };
  bytes += static_cast<char>(value.kind);
  if (value.kind == JsonKind::kNumber || value.kind == JsonKind::kBoolean) return append_bits(value.number);
  append_bits(std::uint32_t{value.size});
  bytes += value.text();
  for (const JsonValue& item : value.items()) append_fingerprint(bytes, item);
}

}  // namespace tessera
