#include "core/json/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory_resource>

#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"
#include "core/base/suggest.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/base/utf8.hpp"
#include "core/json/delimited.hpp"
#include "core/json/parser.hpp"
#include "core/json/unicode.hpp"
#include "core/json/writer.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

int line_at(std::string_view text, std::size_t offset) {
  return 1 + static_cast<int>(std::ranges::count(text.substr(0, offset), '\n'));
}

void require_utf8(const Table& table) {
  for (std::string_view rest = table.content; !rest.empty();) {
    const std::size_t bytes = rest[0] == 0 ? 0 : first_character(rest).bytes;
    if (bytes == 0)
      throw Error(
          fmt::format("{}:{}", table.name, line_at(table.content, table.content.size() - rest.size())),
          table.content.starts_with("PK")
              ? "this is a workbook; save the sheet as CSV"
              : "the text is neither UTF-8 nor UTF-16, so its letters cannot be told; save it as CSV UTF-8");
    rest.remove_prefix(bytes);
  }
}

class JsonRows {
 public:
  explicit JsonRows(Table& table) : table_(table) {}

  void read() {
    const std::string_view text = table_.content;
    if (text[text.find_first_not_of(" \t\r\n")] == '[') {
      try {
        for (const JsonValue& item : (list_ = parse_json({text, 0}, arena_)).items()) add(item);
      } catch (const JsonSyntaxError& error) {
        throw Error(fmt::format("{}:{}", table_.name, line_at(text, error.offset)), error.what());
      }
      return;
    }
    for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
      end = std::min(text.find('\n', start), text.size());
      const std::string_view line = text.substr(start, end - start);
      if (line.find_first_not_of(" \t\r") == std::string_view::npos) continue;
      try {
        add(parse_json({line, static_cast<std::uint32_t>(start)}, arena_));
      } catch (const JsonSyntaxError& error) {
        new_row(start).fault = replace_all(error.what(), "the file", "the line");
      }
      arena_.release();
    }
  }

 private:
  Table::Row& new_row(std::size_t offset) {
    line_ += line_at(std::string_view(table_.content).substr(counted_), offset - counted_) - 1;
    counted_ = offset;
    if ((table_.rows.size() + 1) * std::max<std::size_t>(table_.columns.size(), 1) > limits::kTableCells)
      throw Error(table_.name, fmt::format("the table is over the limit of {} cells", limits::kTableCells));
    return table_.rows.emplace_back(Table::Row{line_});
  }

  void add(const JsonValue& item) {
    Table::Row& row = new_row(item.offset);
    if (item.kind != JsonKind::kObject) row.fault = R"(a row is an object, such as {"title": "Hello"})";
    for (std::size_t i = 0; item.kind == JsonKind::kObject && i < item.size; i += 2) {
      const auto [column, fresh] =
          columns_.try_emplace(lower_case(item.children[i].text()), table_.columns.size());
      if (fresh) table_.columns.emplace_back(item.children[i].text());
      row.cells.resize(std::max(row.cells.size(), column->second + 1), {.is_missing = true});
      const JsonValue& value = item.children[i + 1];
      const bool is_text = value.kind == JsonKind::kString;
      if (value.kind != JsonKind::kNull)
        row.cells[column->second] = {is_text ? std::string(value.text()) : write_json_line(value),
                                     value.offset, !is_text};
    }
  }

  Table& table_;
  std::pmr::monotonic_buffer_resource arena_;
  JsonValue list_;
  std::map<std::string, std::size_t> columns_;
  int line_ = 1;
  std::size_t counted_ = 0;
};

/// Whether `mark` parts thousands in the whole number that this is, as in 12,345,678.
bool is_grouped_by(std::string_view digits, char mark) {
  if (digits.starts_with('-') || digits.starts_with('+')) digits.remove_prefix(1);
  const std::size_t first = digits.find(mark);
  if (first == 0 || first > 3 || digits[0] == '0' || (digits.size() - first) % 4 != 0) return false;
  for (std::size_t i = 0; i < digits.size(); ++i) {
    if (i >= first && (i - first) % 4 == 0 ? digits[i] != mark : digits[i] < '0' || digits[i] > '9')
      return false;
  }
  return true;
}

/// Without the marks that only part thousands, and with a plain minus.
std::string bare_number(const std::string& text) {
  std::string bare = replace_all(text, "\u2212", "-");
  for (const char* mark : {"\u00a0", "\u202f", "'"}) bare = replace_all(bare, mark, " ");
  bare = bare.substr(0, bare.find_last_not_of(' ') + 1);
  bare.erase(0, bare.find_first_not_of(' '));
  if (is_grouped_by(std::string_view(bare).substr(0, bare.find_first_of(".,")), ' ')) std::erase(bare, ' ');
  return bare;
}

/// The number if `decimal` is its decimal mark, and the other of comma and point parts thousands.
std::optional<double> read_with_mark(std::string text, char decimal) {
  const char group = decimal == ',' ? '.' : ',';
  if (text.find(group) != std::string::npos) {
    if (text.find(decimal) < text.rfind(group) ||
        !is_grouped_by(std::string_view(text).substr(0, text.find(decimal)), group))
      return {};
    std::erase(text, group);
  }
  std::ranges::replace(text, ',', '.');
  const std::optional<double> number = parse_number<double>(text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

void note_decimal_marks(Table& table) {
  for (const Table::Row& row : table.rows) {
    for (const Table::Cell& cell : row.cells) {
      if (cell.text.size() > 40 || cell.text.find_first_of(".,") == std::string::npos) continue;
      const std::string text = bare_number(cell.text);
      const bool by_comma = read_with_mark(text, ',').has_value(),
                 by_point = read_with_mark(text, '.').has_value();
      table.has_decimal_commas |= by_comma && !by_point;
      table.has_decimal_points |= by_point && !by_comma;
    }
  }
}

}  // namespace

std::optional<std::size_t> Table::column_named(std::string_view wanted) const {
  const auto exact = std::ranges::find(columns, wanted);
  const auto found =
      exact != columns.end() ? exact : std::ranges::find(columns, lower_case(wanted), lower_case);
  if (found == columns.end() || wanted.empty()) return {};
  if (std::ranges::count(columns, *found) > 1)
    throw Error(name, "two columns are named " + in_quotes(*found));
  return found - columns.begin();
}

std::string Table::hint_for(std::string_view wanted) const {
  return suggest(wanted, std::vector<std::string_view>(columns.begin(), columns.end()));
}

std::string Table::place_of(std::size_t row, std::optional<std::size_t> column) const {
  return fmt::format("{}:{}: row {}{}", name, rows[row].line, row + 1,
                     column ? ", column " + in_quotes(columns[*column]) : "");
}

std::optional<double> Table::try_number_at(std::size_t row, std::size_t column) const {
  const Cell& cell = rows[row].cells[column];
  if (cell.is_json) return parse_number<double>(cell.text);
  const std::string text = bare_number(cell.text);
  const std::optional<double> by_comma = read_with_mark(text, ','), by_point = read_with_mark(text, '.');
  if (!by_comma || !by_point || by_comma == by_point) return by_point ? by_point : by_comma;
  if (has_decimal_commas != has_decimal_points) return has_decimal_commas ? by_comma : by_point;
  // With nothing else to go by, only programs that write decimal commas part their cells by semicolons.
  const bool has_point = text.find('.') != std::string::npos;
  if (!has_decimal_commas && has_point != (delimiter == ';')) return has_point ? by_point : by_comma;
  throw Error(
      place_of(row, column),
      fmt::format(
          "{} could be {} or {}; write it with no mark between thousands, or with other than three decimals",
          in_quotes(cell.text), *by_point, *by_comma));
}

double Table::number_at(std::size_t row, std::size_t column) const {
  if (const std::optional<double> number = try_number_at(row, column)) return *number;
  throw Error(place_of(row, column),
              "expected a number, found " +
                  (rows[row].cells[column].is_blank() ? "nothing" : in_quotes(rows[row].cells[column].text)));
}

Table read_table(const std::filesystem::path& path, Assets& assets) {
  assets.claim(path);
  if (std::error_code missing; std::filesystem::is_regular_file(path, missing) &&
                               std::filesystem::file_size(path, missing) > limits::kTableBytes)
    throw Error(path_text(path),
                fmt::format("the table is too large; the limit is {} MiB", limits::kTableBytes >> 20));
  Table table{path_text(path), scene_text_as_utf8(read_file(path).view)};
  require_utf8(table);
  const std::size_t first = table.content.find_first_not_of(" \t\r\n");
  const std::string extension = lower_case_extension(path);
  const bool is_json = first != std::string::npos && extension != ".csv" && extension != ".tsv" &&
                       (table.content[first] == '[' || table.content[first] == '{');
  is_json ? JsonRows(table).read() : read_delimited(table);
  if (table.rows.empty())
    throw Error(table.name,
                table.columns.empty() ? "the table is empty" : "the table has a header, but no rows");
  if (table.rows.size() > limits::kTableRows ||
      table.rows.size() * table.columns.size() > limits::kTableCells)
    throw Error(table.name, fmt::format("the table is over the limit of {} rows and {} cells",
                                        limits::kTableRows, limits::kTableCells));
  for (Table::Row& row : table.rows) row.cells.resize(table.columns.size(), {.is_missing = true});
  note_decimal_marks(table);
  return table;
}

}  // namespace tessera
