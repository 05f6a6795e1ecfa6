#pragma once

#include <initializer_list>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "core/json/table.hpp"

namespace tessera {

/// One row of the table that `--each` names.
struct EachRow {
  std::shared_ptr<const Table> table;
  std::size_t index = 0;

  /// What scenes, flags and names have asked for so far. Nothing else of the row can change its pictures.
  mutable std::set<std::size_t> used_columns = {};
  mutable bool uses_number = false;

  const Table::Cell& cell(std::size_t column) const { return table->rows[index].cells[column]; }
  const Table::Cell& use(std::size_t column) const { return cell(*used_columns.insert(column).first); }
  /// From 1.
  std::string use_number() const {
    uses_number = true;
    return std::to_string(index + 1);
  }
  std::string place(std::optional<std::size_t> column = {}) const { return table->place_of(index, column); }

  /// The column that `{name}` stands for, if any. It is an `Error` if it is also `row` or one of `built_ins`.
  std::optional<std::size_t> column_for(std::string_view name,
                                        std::initializer_list<std::string_view> built_ins) const;

  /// The text of that column, or the row's number for `{row}`.
  std::optional<std::string> text_for(std::string_view name,
                                      std::initializer_list<std::string_view> built_ins = {}) const;
};

}  // namespace tessera
