#include "core/json/sources.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/base/text.hpp"

namespace tessera {
namespace {

bool continues_character(char byte) { return (byte & 0xc0) == 0x80; }

std::size_t count_characters(std::string_view text) {
  return text.size() - std::count_if(text.begin(), text.end(), continues_character);
}

}  // namespace

std::string Place::text() const { return line == 0 ? source : fmt::format("{}:{}:{}", source, line, column); }

SourceTexts::Text SourceTexts::add_flag(std::string name, std::string content) {
  // The gap of one keeps the end of a text apart from the start of the next.
  const std::size_t offset =
      sources_.empty() ? 0 : sources_.back().offset + sources_.back().content.size() + 1;
  sources_.push_back({std::move(name), std::move(content), static_cast<std::uint32_t>(offset), {}});
  return {sources_.back().content, sources_.back().offset};
}

SourceTexts::Text SourceTexts::add_file(std::string name, std::string content) {
  const Text text = add_flag(std::move(name), std::move(content));
  std::vector<std::uint32_t>& starts = sources_.back().line_starts;
  const char line_end = text.content.find('\n') == std::string_view::npos ? '\r' : '\n';
  std::size_t start = 0;
  do {
    starts.push_back(static_cast<std::uint32_t>(start));
    start = text.content.find(line_end, start) + 1;
  } while (start != 0);
  return text;
}

const SourceTexts::Source& SourceTexts::source_at(std::uint32_t offset) const {
  return *std::find_if(sources_.rbegin(), sources_.rend(),
                       [&](const Source& s) { return s.offset <= offset; });
}

Place SourceTexts::place(std::uint32_t offset) const {
  const Source& source = source_at(offset);
  const std::vector<std::uint32_t>& starts = source.line_starts;
  if (starts.empty()) return {source.name};
  const std::uint32_t at = offset - source.offset;
  const auto next = std::upper_bound(starts.begin(), starts.end(), at);
  const std::string_view before = std::string_view(source.content).substr(next[-1], at - next[-1]);
  // A generated file may be one huge line, where counting characters for each object would take too long.
  constexpr std::size_t kLongLine = 10'000;
  const std::size_t column = before.size() < kLongLine ? count_characters(before) : before.size();
  return {source.name, static_cast<int>(next - starts.begin()), static_cast<int>(column) + 1};
}

std::string SourceTexts::excerpt(std::uint32_t offset, std::string_view hint) const {
  constexpr std::size_t kContext = 60;
  const Source& source = source_at(offset);
  if (source.line_starts.empty()) return hint.empty() ? "" : fmt::format("\n    {}", hint);

  const int line = place(offset).line;
  const std::string_view text = source.content;
  const std::size_t at = offset - source.offset;
  const std::size_t line_start = source.line_starts[line - 1];
  // The end of a huge line need not be found, since it is not shown.
  const std::string_view searched = text.substr(0, at + kContext + 1);
  const std::size_t line_end = std::min(searched.find_first_of("\r\n", at), searched.size());
  std::size_t from = at - std::min(at - line_start, kContext);
  std::size_t to = std::min(line_end, at + kContext);
  while (from < at && continues_character(text[from])) ++from;
  while (to > at && to < line_end && continues_character(text[to])) --to;

  const std::string before = (from > line_start ? "..." : "") + printable_text(text.substr(from, at - from));
  const std::string after = printable_text(text.substr(at, to - at)) + (to < line_end ? "..." : "");
  const std::string number = fmt::format("{:5}", line);
  return fmt::format("\n{} | {}{}\n{} | {}^{}{}", number, before, after, std::string(number.size(), ' '),
                     std::string(count_characters(before), ' '), hint.empty() ? "" : " ", hint);
}

}  // namespace tessera
