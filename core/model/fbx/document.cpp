#include "core/model/fbx/document.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"
#include "core/mesh/mesh_steps.hpp"

namespace tessera::fbx {
namespace {

/// A binary file has "Name\0\1Class", and an ASCII one "Class::Name".
std::string plain_name(std::string_view full, bool is_binary) {
  if (is_binary) return std::string(full.substr(0, full.find(std::string_view("\0\1", 2))));
  const std::size_t colons = full.find("::");
  return replace_all(std::string(full.substr(colons == std::string_view::npos ? 0 : colons + 2)), "&quot;",
                     "\"");
}

Properties properties_of(const Record& holder) {
  Properties properties;
  for (const Record& entry : holder["Properties70"].children) properties.emplace(entry.value().bytes, &entry);
  return properties;
}

double sane_number(const Value& value) {
  return std::isnan(value.number) ? 0 : std::clamp(value.number, -kLargestCoordinate, kLargestCoordinate);
}

}  // namespace

const Record& Object::property(std::string_view key) const {
  for (const Properties* list : {&properties, defaults}) {
    if (list != nullptr && list->contains(key)) return *list->at(key);
  }
  static const Record none;
  return none;
}

double Object::number(std::string_view key, double otherwise) const {
  const Record& entry = property(key);
  return entry.values.size() > 4 ? sane_number(entry.value(4)) : otherwise;
}

Vec3 Object::vector(std::string_view key, Vec3 otherwise) const {
  const Record& entry = property(key);
  if (entry.values.size() < 7) return otherwise;
  return {sane_number(entry.value(4)), sane_number(entry.value(5)), sane_number(entry.value(6))};
}

std::vector<const Object*> Object::all(std::string_view type, std::string_view wanted_kind) const {
  std::vector<const Object*> found;
  for (const Link& input : inputs) {
    if (input.object->is(type) && (wanted_kind.empty() || input.object->kind == wanted_kind))
      found.push_back(input.object);
  }
  return found;
}

const Object* Object::first(std::string_view type, std::string_view wanted_kind) const {
  const std::vector<const Object*> found = all(type, wanted_kind);
  return found.empty() ? nullptr : found.front();
}

Document::Document(const std::filesystem::path& path, Assets& file_assets)
    : Tree(path, file_assets.read(path)),
      assets(file_assets),
      scene{&root()["Objects"]},
      settings{&root()["GlobalSettings"], properties_of(root()["GlobalSettings"])} {
  if (version() > 0 && version() < 7000)
    fail(nullptr, fmt::format("FBX version {} is too old; save it as FBX 2011 or later", version()));
  if (!root()["Objects"] || !root()["Connections"])
    fail(nullptr, "the file is cut short or is not FBX: it lacks its objects or their connections");
  is_from_blender = root()["FBXHeaderExtension"]["Creator"].value().bytes.starts_with("Blender");

  for (const Record& type : root()["Definitions"].children)
    templates_[type.value().bytes] = properties_of(type["PropertyTemplate"]);
  const std::vector<Record>& records = root()["Objects"].children;
  allowance.spend(records.size(), sizeof(Object));
  objects.reserve(records.size());
  std::map<std::int64_t, Object*> by_id{{0, &scene}};
  for (const Record& record : records) {
    objects.push_back({&record, properties_of(record), &templates_[record.name],
                       plain_name(record.value(1).bytes, is_binary()), record.value(2).bytes});
    by_id.emplace(record.value().whole, &objects.back());
  }
  for (const Record& connection : root()["Connections"].children) {
    const auto input = by_id.find(connection.value(1).whole), owner = by_id.find(connection.value(2).whole);
    if (input == by_id.end() || owner == by_id.end() || connection.value().bytes.starts_with('P')) continue;
    owner->second->inputs.push_back({input->second, connection.value(3).bytes});
    input->second->owners.push_back({owner->second, connection.value(3).bytes});
  }
}

std::vector<double> Document::finite_numbers(const Record& record) const {
  std::vector<double> all = numbers(record);
  if (!std::ranges::all_of(all, [](double number) { return std::abs(number) <= kLargestCoordinate; }))
    fail(record, fmt::format("{} holds what is no finite number within ±1e37", record.name));
  return all;
}

std::uint32_t Document::index(const Record& record, double number, std::size_t count) const {
  if (!(number >= 0 && number < static_cast<double>(count)))
    fail(record, fmt::format("index {} in {} is out of range; there are {}", number, record.name, count));
  return static_cast<std::uint32_t>(number);
}

}  // namespace tessera::fbx
