#include "core/scene/expand/row.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "tessera/error.hpp"

namespace tessera {

std::optional<std::size_t> EachRow::column_for(std::string_view name,
                                               std::initializer_list<std::string_view> built_ins) const {
  constexpr std::string_view kPrefix = "var:";
  if (name.starts_with(kPrefix)) return table->column_named(name.substr(kPrefix.size()));
  const std::optional<std::size_t> column = table->column_named(name);
  if (column && (name == "row" || std::ranges::count(built_ins, name) > 0))
    throw Error(
        table->name,
        fmt::format("{{{0}}} is both built in and a column; write {{var:{0}}} for the column, or rename it",
                    name));
  return column;
}

std::optional<std::string> EachRow::text_for(std::string_view name,
                                             std::initializer_list<std::string_view> built_ins) const {
  if (const std::optional<std::size_t> column = column_for(name, built_ins)) return use(*column).text;
  return name == "row" ? std::optional(use_number()) : std::nullopt;
}

}  // namespace tessera
