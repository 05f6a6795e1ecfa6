#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/assets.hpp"

namespace tessera {

/// Rows and named columns, from a CSV, TSV, JSON Lines or JSON file.
struct Table {
  struct Cell {
    std::string text;
    /// In `content`.
    std::uint32_t offset = 0;
    /// Whether `text` is a JSON value other than a string.
    bool is_json = false;
    /// A short row lacks it, or JSON has null or no such key.
    bool is_missing = false;

    bool is_blank() const { return text.find_first_not_of(" \t") == std::string::npos; }
  };
  struct Row {
    int line = 0;
    /// One for each column.
    std::vector<Cell> cells;
    /// What is wrong with the row as a whole, if anything.
    std::string fault;
  };

  std::string name;
  /// The file as UTF-8.
  std::string content;
  std::vector<std::string> columns;
  /// Without the empty ones. There is at least one.
  std::vector<Row> rows;
  /// How other cells write their decimals, which tells what 1,234 and 1.234 mean.
  bool has_decimal_commas = false;
  bool has_decimal_points = false;
  char delimiter = ',';

  /// In any letter case.
  std::optional<std::size_t> column_named(std::string_view wanted) const;
  /// For when there is none.
  std::string hint_for(std::string_view wanted) const;

  /// Such as "a.csv:7: row 5, column "price"". Rows count from 1 there.
  std::string place_of(std::size_t row, std::optional<std::size_t> column = {}) const;

  /// Throws an `Error` if the cell is no number, or could be either of two.
  double number_at(std::size_t row, std::size_t column) const;
  /// Nothing if it does not look like a number at all.
  std::optional<double> try_number_at(std::size_t row, std::size_t column) const;
};

/// Throws an `Error`.
Table read_table(const std::filesystem::path& path, Assets& assets);

}  // namespace tessera
