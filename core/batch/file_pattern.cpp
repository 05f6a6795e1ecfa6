#include "core/batch/file_pattern.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "core/base/numbers.hpp"
#include "core/base/placeholders.hpp"
#include "core/base/system/process.hpp"
#include "core/base/text.hpp"
#include "core/scene/expand/row.hpp"
#include "tessera/error.hpp"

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

}  // namespace

std::string as_name_part(std::string text) {
  const std::string_view barred = runs_on_windows() ? R"(/\<>:"|?*)" : R"(/\)";
  std::ranges::replace_if(
      text,
      [&](unsigned char letter) { return letter < ' ' || barred.find(letter) != std::string_view::npos; },
      '_');
  if (text.find_first_not_of('.') == std::string::npos)
    text.assign(std::max<std::size_t>(text.size(), 1), '_');
  return text;
}

FilePattern::FilePattern(std::string_view typed, FileNaming naming) : naming_(std::move(naming)) {
  const std::string path = typed_path(std::string(typed));
  const std::string_view text = path;
  const Placeholder number = find_placeholder(text);
  digits_ = number.digits;
  before_ = digits_ > 0 ? text.substr(0, number.start) : text;
  if (digits_ > 0) after_ = text.substr(number.end);
  if (text.find(fmt::format("{{{}}}", naming_.view_word)) == std::string_view::npos) naming_.views.clear();
  if (!naming_.row) return;
  fill_placeholders(text, [&](std::string_view name) {
    const bool is_of_row = naming_.row->text_for(name, {"name", "view", "camera", "variant"}).has_value();
    if (!is_of_row && name != "name" && name != "view" && name != "camera" && name != "variant")
      throw Error(naming_.row->table->name,
                  fmt::format("there is no column for the {{{}}} in the output; {}", printable_text(name),
                              naming_.row->table->hint_for(name)));
    differs_by_row_ |= is_of_row;
    return std::optional<std::string>();
  });
}

std::string FilePattern::with_names(std::string_view text, std::string_view view) const {
  return fill_placeholders(text, [&](std::string_view name) -> std::optional<std::string> {
    if (name == "name") return naming_.input;
    if (name == "variant") return as_name_part(naming_.variant);
    if (name == naming_.view_word && !view.empty()) return std::string(view);
    const std::optional<std::string> value = naming_.row ? naming_.row->text_for(name) : std::nullopt;
    return value ? std::optional(as_name_part(*value)) : std::nullopt;
  });
}

std::filesystem::path FilePattern::at(int frame) const {
  const std::vector<std::string>& views = naming_.views;
  return with_names(digits_ > 0 ? fmt::format("{}{:0{}}{}", before_, frame, digits_, after_) : before_,
                    views.empty() ? "" : views[frame % views.size()]);
}

std::string FilePattern::filled(std::string_view text) const {
  return with_names(text, naming_.views.size() == 1 ? naming_.views[0] : "");
}

std::filesystem::path FilePattern::folder() const {
  const std::size_t end =
      naming_.views.size() > 1 ? before_.find(fmt::format("{{{}}}", naming_.view_word)) : std::string::npos;
  const std::filesystem::path start = filled(before_.substr(0, end));
  return start.has_parent_path() ? start.parent_path() : ".";
}

}  // namespace tessera
