#include "core/batch/file_pattern.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "core/base/numbers.hpp"

namespace tessera {
namespace {

struct Placeholder {
  std::size_t start = 0;
  std::size_t end = 0;
  /// 0 if there is no placeholder.
  std::size_t digits = 0;
};

Placeholder placeholder_at(std::string_view text, std::size_t start) {
  if (text[start] == '#') {
    const std::size_t end = std::min(text.find_first_not_of('#', start), text.size());
    return {start, end, end - start};
  }
  if (text.substr(start).starts_with("%d")) return {start, start + 2, 1};
  if (!text.substr(start).starts_with("%0")) return {};
  const std::size_t letter = text.find('d', start);
  if (letter == std::string_view::npos) return {};
  return {start, letter + 1,
          parse_number<unsigned char>(text.substr(start + 2, letter - start - 2)).value_or(0)};
}

Placeholder find_placeholder(std::string_view text) {
  Placeholder padded;
  Placeholder lone;
  for (std::size_t at = 0; at < text.size();) {
    const Placeholder found = placeholder_at(text, at);
    const std::string_view rest = text.substr(found.end);
    const bool ends_a_word = rest.empty() || std::isalnum(static_cast<unsigned char>(rest[0])) == 0;
    if (found.digits > 1) padded = found;
    if (found.digits == 1 && ends_a_word && rest.find('/') == std::string_view::npos) lone = found;
    at = found.digits > 0 ? found.end : at + 1;
  }
  const bool padded_is_in_a_folder = text.find('/', padded.end) != std::string_view::npos;
  return padded.digits == 0 || (lone.digits > 0 && padded_is_in_a_folder) ? lone : padded;
}

/// In one pass, so that a name which looks like a placeholder stays as it is.
std::string with_names(std::string_view text, std::string_view input_name, std::string_view view) {
  std::string filled;
  while (!text.empty()) {
    const bool is_name = text.starts_with("{name}"), is_view = text.starts_with("{view}") && !view.empty();
    filled += is_name ? input_name : is_view ? view : text.substr(0, 1);
    text.remove_prefix(is_name || is_view ? std::size("{name}") - 1 : 1);
  }
  return filled;
}

}  // namespace

FilePattern::FilePattern(std::string_view text, std::string_view input_name, std::vector<std::string> views)
    : input_name_(input_name) {
  const Placeholder number = find_placeholder(text);
  digits_ = number.digits;
  before_ = digits_ > 0 ? text.substr(0, number.start) : text;
  if (digits_ > 0) after_ = text.substr(number.end);
  if (text.find("{view}") != std::string_view::npos) views_ = std::move(views);
}

std::filesystem::path FilePattern::at(int frame) const {
  return with_names(digits_ > 0 ? fmt::format("{}{:0{}}{}", before_, frame, digits_, after_) : before_,
                    input_name_, views_.empty() ? "" : views_[frame % views_.size()]);
}

std::string FilePattern::filled(std::string_view text) const {
  return with_names(text, input_name_, views_.size() == 1 ? views_[0] : "");
}

std::filesystem::path FilePattern::folder() const {
  const std::filesystem::path start =
      filled(before_.substr(0, views_.size() > 1 ? before_.find("{view}") : std::string::npos));
  return start.has_parent_path() ? start.parent_path() : ".";
}

}  // namespace tessera
