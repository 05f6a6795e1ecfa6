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

std::string with_slot_filled(std::string_view text, std::string_view slot, std::string_view name) {
  std::string filled;
  for (std::size_t at = text.find(slot); at != std::string_view::npos; at = text.find(slot)) {
    filled.append(text.substr(0, at)).append(name);
    text.remove_prefix(at + slot.size());
  }
  return filled.append(text);
}

}  // namespace

FilePattern::FilePattern(std::string_view text, std::string_view input_name, std::vector<std::string> views) {
  const Placeholder number = find_placeholder(text);
  const auto filled = [&](std::string_view part) {
    return with_slot_filled(views.size() == 1 ? with_slot_filled(part, "{view}", views[0]) : part, "{name}",
                            input_name);
  };
  digits_ = number.digits;
  before_ = filled(digits_ > 0 ? text.substr(0, number.start) : text);
  if (digits_ > 0) after_ = filled(text.substr(number.end));
  if (views.size() > 1 && text.find("{view}") != std::string_view::npos) views_ = std::move(views);
}

std::filesystem::path FilePattern::at(int frame) const {
  const std::string path = digits_ > 0 ? fmt::format("{}{:0{}}{}", before_, frame, digits_, after_) : before_;
  return views_.empty() ? path : with_slot_filled(path, "{view}", views_[frame % views_.size()]);
}

std::filesystem::path FilePattern::folder() const {
  const std::filesystem::path start =
      before_.substr(0, views_.empty() ? std::string::npos : before_.find("{view}"));
  return start.has_parent_path() ? start.parent_path() : ".";
}

}  // namespace tessera
