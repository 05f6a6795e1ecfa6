#include "core/json/delimited.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <span>

#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"
#include "core/base/text.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

std::string trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t");
  return first == std::string_view::npos
             ? ""
             : std::string(text.substr(first, text.find_last_not_of(" \t") + 1 - first));
}

std::size_t filled_cells(const Table::Row& row) {
  return std::ranges::count_if(row.cells, [](const Table::Cell& cell) { return !cell.is_blank(); });
}

/// RFC 4180, with any line ending, and spaces around the delimiters.
class RecordReader {
 public:
  RecordReader(const Table& table, std::size_t start, char delimiter)
      : table_(table), text_(table.content), at_(start), line_(start == 0 ? 1 : 2), delimiter_(delimiter) {}

  bool more() const { return at_ < text_.size(); }

  /// One with an unclosed quote has a `fault`.
  Table::Row next() {
    Table::Row row{line_};
    do {
      if (++cells_ > limits::kTableCells)
        throw Error(table_.name, fmt::format("the table is over the limit of {} cells", limits::kTableCells));
      row.cells.push_back(next_cell(row));
    } while (more() && text_[at_++] == delimiter_);
    if (more() && text_[at_ - 1] == '\r' && text_[at_] == '\n') ++at_;
    ++line_;
    return row;
  }

 private:
  Table::Cell next_cell(Table::Row& row) {
    while (more() && text_[at_] == ' ') ++at_;
    Table::Cell cell{.offset = static_cast<std::uint32_t>(at_)};
    if (more() && text_[at_] == '"') {
      for (++at_; more() && (text_[at_] != '"' || text_.substr(at_).starts_with("\"\"")); ++at_) {
        if (text_.substr(at_).starts_with("\r\n") || text_[at_] == '"') ++at_;
        line_ += text_[at_] == '\n' ? 1 : 0;
        cell.text += text_[at_];
      }
      if (!more()) row.fault = "a quote is never closed";
      at_ = std::min(at_ + 1, text_.size());
    }
    const std::size_t end =
        std::min(text_.find_first_of(std::string{delimiter_, '\r', '\n'}, at_), text_.size());
    const std::string_view rest = text_.substr(at_, end - at_);
    if (at_ > cell.offset && !trimmed(rest).empty())
      row.fault = "text follows a closing quote; write a quote inside quotes as two";
    cell.text += trimmed(rest);
    at_ = end;
    return cell;
  }

  const Table& table_;
  std::string_view text_;
  std::size_t at_;
  int line_;
  char delimiter_;
  std::size_t cells_ = 0;
};

/// The one that parts most of the first rows into the same number of cells.
char choose_delimiter(const Table& table) {
  constexpr int kRowsTried = 200;
  char best = ',';
  int best_score = 0;
  for (const char delimiter : {'\t', ';', ',', '|'}) {
    std::map<std::size_t, int> widths;
    int rows = 0;
    for (RecordReader reader(table, 0, delimiter); reader.more() && rows < kRowsTried;) {
      const Table::Row row = reader.next();
      if (filled_cells(row) == 0) continue;
      ++rows;
      if (row.cells.size() > 1 && row.fault.empty()) ++widths[row.cells.size()];
    }
    int parted = 0;
    for (const auto& [width, count] : widths) parted += count;
    for (const auto& [width, count] : widths) {
      if (count + parted <= best_score || 2 * parted < rows) continue;
      best = delimiter;
      best_score = count + parted;
    }
  }
  return best;
}

/// A title above the header fills fewer cells than the rows do.
std::size_t find_header(const std::vector<Table::Row>& rows) {
  const std::span<const Table::Row> first = std::span(rows).first(std::min<std::size_t>(rows.size(), 50));
  std::map<std::size_t, int> widths;
  for (const Table::Row& row : first) ++widths[filled_cells(row)];
  if (widths.size() > 1) widths.erase(1);
  // Some rows leave cells blank, and a bad one may have too many.
  std::size_t usual = 0;
  for (const auto& [width, count] : widths) {
    if (usual == 0 || count >= widths[usual]) usual = width;
  }
  for (std::size_t i = 0; i + 1 < first.size(); ++i) {
    // An index column has no name, and one of notes may have none.
    const bool has_index = first[i].cells[0].is_blank();
    const bool names_several =
        filled_cells(first[i]) > 1 && first[i].cells.size() >= usual && filled_cells(first[i]) + 1 >= usual;
    if (names_several || filled_cells(first[i]) + (has_index ? 1 : 0) >= usual) return i;
  }
  return 0;
}

}  // namespace

void read_delimited(Table& table) {
  // Excel's own line.
  const bool is_stated = table.content.size() > 6 && lower_case(table.content.substr(0, 4)) == "sep=" &&
                         (table.content[5] == '\r' || table.content[5] == '\n');
  table.delimiter = is_stated ? table.content[4] : choose_delimiter(table);
  std::vector<Table::Row> rows;
  for (RecordReader reader(table, is_stated ? table.content.find_first_not_of("\r\n", 5) : 0,
                           table.delimiter);
       reader.more();) {
    Table::Row row = reader.next();
    if (row.fault.starts_with("a quote")) throw Error(fmt::format("{}:{}", table.name, row.line), row.fault);
    if (filled_cells(row) > 0) rows.push_back(std::move(row));
  }
  if (rows.empty()) return;

  const std::size_t header = find_header(rows);
  for (const Table::Cell& cell : rows[header].cells) table.columns.push_back(trimmed(cell.text));
  while (table.columns.back().empty()) table.columns.pop_back();
  if (std::ranges::all_of(table.columns, [](const std::string& name) {
        return parse_number<double>(replace_all(name, ",", ".")).has_value();
      }))
    throw Error(fmt::format("{}:{}", table.name, rows[header].line),
                "the table needs a header that names its columns, and this row holds only numbers");
  for (Table::Row& row : std::span(rows).subspan(header + 1)) {
    while (row.cells.size() > table.columns.size() && row.cells.back().is_blank()) row.cells.pop_back();
    if (row.cells.size() > table.columns.size())
      row.fault = fmt::format(
          "the row has {} cells, and the header on line {} has {}; put a value that holds {} in quotes",
          row.cells.size(), rows[header].line, table.columns.size(),
          table.delimiter == '\t' ? "a tab" : in_quotes({&table.delimiter, 1}));
    table.rows.push_back(std::move(row));
  }
}

}  // namespace tessera
