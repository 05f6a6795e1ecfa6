#include "core/scene/expand/variables.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/base/numbers.hpp"
#include "core/base/suggest.hpp"
#include "core/base/text.hpp"
#include "core/scene/expand/row.hpp"
#include "core/scene/options/options.hpp"

namespace tessera {
namespace {

/// `text` as a value of the same type as `usual`.
JsonValue typed_like(JsonDocument& document, const std::string& place, const std::string& text,
                     const JsonValue& usual) {
  if (usual.kind == JsonKind::kNumber) {
    const std::optional<double> number = parse_number<double>(text);
    if (!number || !std::isfinite(*number))
      throw Error(place, "expected a number, as the default is, found " + in_quotes(text));
    return document.make_value(place, fmt::format("{}", *number), false);
  }
  if (usual.kind != JsonKind::kBoolean)
    return document.make_value(place, text, usual.kind == JsonKind::kString);
  const std::string word = lower_case(text);
  const bool is_true = word == "true" || word == "yes" || word == "1";
  if (!is_true && word != "false" && word != "no" && word != "0")
    throw Error(place, "expected true or false, as the default is, found " + in_quotes(text));
  return document.make_value(place, is_true ? "true" : "false", false);
}

}  // namespace

Variables::Variables(JsonDocument& document, const JsonValue* declared, const LoadOptions& options)
    : document_(document), row_(options.row) {
  if (declared != nullptr && declared->kind != JsonKind::kObject)
    throw Error(document.sources().place(declared->offset).text(),
                R"("vars" is an object of names and their defaults)");
  for (std::size_t i = 0; declared != nullptr && i < declared->size; i += 2) {
    const JsonValue& name = declared->children[i];
    if (!values_.emplace(name.text(), declared->children[i + 1]).second)
      throw Error(document.sources().place(name.offset).text(),
                  fmt::format("the variable {} is repeated", in_quotes(name.text())));
  }
  for (const std::string& setting : options.var) set_from_flag(setting);
  defaults_ = values_;
  for (auto& [name, value] : values_) {
    if (const std::optional<std::size_t> column = row_ ? row_->table->column_named(name) : std::nullopt)
      value = from_cell(*column, &value);
  }
}

std::vector<std::string_view> Variables::names() const {
  std::vector<std::string_view> names;
  for (const auto& [name, value] : values_) names.push_back(name);
  if (row_) names.insert(names.end(), row_->table->columns.begin(), row_->table->columns.end());
  return names;
}

void Variables::set_from_flag(const std::string& setting) {
  const std::string flag = as_typed("--var", setting);
  const std::size_t split = setting.find('=');
  if (split == std::string::npos) throw Error(flag, "expected NAME=VALUE, such as title=Hello");
  const std::string name = setting.substr(0, split);
  const auto found = values_.find(name);
  if (found == values_.end()) {
    std::vector<std::string_view> names;
    for (const auto& [known, value] : values_) names.push_back(known);
    throw Error(flag, fmt::format("the scene has no variable {}; {}", in_quotes(name),
                                  names.empty() ? R"(declare it under "vars")" : suggest(name, names)));
  }
  found->second = typed_like(document_, flag, setting.substr(split + 1), found->second);
}

JsonValue Variables::from_cell(std::size_t column, const JsonValue* usual) {
  const Table::Cell& cell = row_->use(column);
  const std::string place = row_->place(column);
  if (usual == nullptr) return document_.make_value(place, cell.text, !cell.is_json);
  if (cell.is_missing || (cell.is_blank() && usual->kind != JsonKind::kString)) return *usual;
  const bool is_structured = cell.is_json && (cell.text.starts_with('[') || cell.text.starts_with('{'));
  if (is_structured) return document_.make_value(place, cell.text, false);
  return typed_like(document_, place,
                    usual->kind == JsonKind::kNumber
                        ? fmt::format("{}", row_->table->number_at(row_->index, column))
                        : cell.text,
                    *usual);
}

std::optional<JsonValue> Variables::value_or_default(std::string_view name) {
  const std::optional<JsonValue> value = value_of(name);
  const auto usual = defaults_.find(name.starts_with("var:") ? name.substr(4) : name);
  return value && value->kind == JsonKind::kString && value->text().empty() && usual != defaults_.end()
             ? usual->second
             : value;
}

std::optional<JsonValue> Variables::value_of(std::string_view name) {
  const std::optional<std::size_t> column = row_ ? row_->column_for(name, {"index"}) : std::nullopt;
  if (name == "index") return {};
  if (name.starts_with("var:"))
    name.remove_prefix(4);
  else if (row_ && name == "row")
    return document_.make_value(row_->place(), row_->use_number(), false);
  if (const auto found = values_.find(name); found != values_.end()) return found->second;
  return column ? std::optional(from_cell(*column, nullptr)) : std::nullopt;
}

}  // namespace tessera
