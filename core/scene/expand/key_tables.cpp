#include "core/scene/expand/key_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

std::vector<std::size_t> chosen_columns(const Table& table, const JsonValue* names, std::size_t frame,
                                        const JsonDocument& document) {
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; names == nullptr && i < table.columns.size(); ++i) {
    if (i != frame && !table.columns[i].empty()) columns.push_back(i);
  }
  if (names == nullptr && columns.empty()) throw Error(table.name, R"(the table has no column but "frame")");
  if (names == nullptr) return columns;
  if (names->kind != JsonKind::kList || names->size == 0)
    throw Error(document.sources().place(names->offset).text(),
                R"("columns" is a list of names, such as ["x", "y", "z"])");
  for (const JsonValue& name : names->items()) {
    const std::optional<std::size_t> column = table.column_named(name.text());
    if (!column)
      throw Error(document.sources().place(name.offset).text(),
                  fmt::format("{} has no column {}; {}", table.name, in_quotes(name.text()),
                              table.hint_for(name.text())));
    columns.push_back(*column);
  }
  return columns;
}

/// The numbers in each of the value's points or rows, or 0 if it is a flat list.
std::size_t group_size(std::string_view key, std::size_t count) {
  if (key == "corners") return count % 4 == 0 ? count / 4 : 0;
  if (key == "vertices" || key == "points" || key == "normals" || key == "colors") return 3;
  return key == "matrix" ? 4 : key == "uvs" ? 2 : 0;
}

class KeyMaker {
 public:
  KeyMaker(const Table& table, std::string_view key, JsonDocument& document)
      : table_(table), key_(key), document_(document), base_(document.add_text(table.name, table.content)) {}

  JsonValue number(std::size_t row, std::size_t column) const {
    return json_scalar(JsonKind::kNumber, offset_of(row, column), table_.number_at(row, column));
  }

  JsonValue value(std::size_t row, std::span<const std::size_t> columns) {
    if (columns.size() == 1) return single(row, columns[0]);
    std::vector<JsonValue> numbers, groups;
    for (const std::size_t column : columns) numbers.push_back(number(row, column));
    const std::size_t size = group_size(key_, numbers.size());
    for (std::size_t i = 0; size > 0 && i < numbers.size(); i += size)
      groups.push_back(list(std::span(numbers).subspan(i, std::min(size, numbers.size() - i))));
    return list(size > 0 ? groups : numbers);
  }

  JsonValue list(std::span<const JsonValue> items) {
    return document_.make_parent(JsonKind::kList, items[0].offset, items);
  }

 private:
  std::uint32_t offset_of(std::size_t row, std::size_t column) const {
    return base_ + table_.rows[row].cells[column].offset;
  }

  /// It may also be a colour, a switch, or a whole JSON value.
  JsonValue single(std::size_t row, std::size_t column) {
    const Table::Cell& cell = table_.rows[row].cells[column];
    const std::string word = lower_case(cell.text);
    const JsonValue place = json_scalar(JsonKind::kString, offset_of(row, column));
    const bool is_on = word == "true" || word == "yes" || (key_ == "visible" && word == "1");
    if (is_on || word == "false" || word == "no" || (key_ == "visible" && word == "0"))
      return json_scalar(JsonKind::kBoolean, place.offset, is_on ? 1.0 : 0.0);
    if (cell.is_json && cell.text.starts_with('['))
      return document_.make_value(table_.place_of(row, column), cell.text, false);
    const bool is_color = key_.ends_with("color") || key_ == "emissive" || key_ == "specular";
    return is_color ? document_.make_text(place, cell.text) : number(row, column);
  }

  const Table& table_;
  std::string_view key_;
  JsonDocument& document_;
  std::uint32_t base_;
};

}  // namespace

JsonValue keys_from(const Table& table, const JsonValue* names, std::string_view key,
                    JsonDocument& document) {
  const std::optional<std::size_t> frame = table.column_named("frame");
  if (!frame)
    throw Error(table.name, R"(a table of keys needs a column named "frame"; )" + table.hint_for("frame"));
  const std::vector<std::size_t> columns = chosen_columns(table, names, *frame, document);
  KeyMaker maker(table, key, document);
  std::vector<JsonValue> keys;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    if (!table.rows[row].fault.empty()) throw Error(table.place_of(row), table.rows[row].fault);
    // A tracker leaves blank the frames in which it lost its mark.
    if (std::ranges::all_of(columns,
                            [&](std::size_t column) { return table.rows[row].cells[column].is_blank(); }))
      continue;
    keys.push_back(maker.list(std::array{maker.number(row, *frame), maker.value(row, columns)}));
  }
  if (keys.empty()) throw Error(table.name, "no row has values in these columns");
  std::ranges::stable_sort(keys, {}, [](const JsonValue& pair) { return pair.children[0].number; });
  return maker.list(keys);
}

}  // namespace tessera
