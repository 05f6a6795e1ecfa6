#include "core/model/words.hpp"

#include <fmt/core.h>

#include <limits>
#include <optional>

#include "core/base/numbers.hpp"
#include "core/base/text.hpp"

namespace tessera {

void Words::fail_expecting(std::string_view wanted) const {
  const std::string_view found = peek_word();
  if (!found.empty()) file_->fail(found.data(), fmt::format("expected {}, not {}", wanted, in_quotes(found)));
  const char* last = at_;
  while (last != file_->text().data() && is_blank(last[-1])) --last;
  file_->fail(last, fmt::format("expected {}, but the {}", wanted,
                                end_ == file_end_ ? "file is cut short" : "line ends"));
}

std::string Words::rest() {
  std::string joined;
  while (more()) {
    const char* start = at_;
    const char* last = at_;
    for (; at_ != end_ && *at_ != '\n'; ++at_) {
      if (!at_word_end()) last = at_ + 1;
    }
    joined.append(joined.empty() ? "" : " ").append(start, last);
  }
  return joined;
}

double Words::unusual_number() {
  std::string_view text = peek_word();
  // A comment may follow without a blank, but these are how Windows prints non-numbers.
  for (const std::string_view mark : {"1.#INF", "1.#IND", "1.#QNAN", "1.#SNAN"}) {
    if (!text.substr(text.starts_with('-') ? 1 : 0).starts_with(mark)) continue;
    at_ += text.size();
    return std::numeric_limits<double>::quiet_NaN();
  }
  if (text.find(".#") == std::string_view::npos) text = text.substr(0, text.find('#'));
  const std::optional<double> value = parse_number<double>(text);
  if (!value)
    fail_expecting(text.find(',') == std::string_view::npos ? "a number" : "a number without a comma");
  at_ += text.size();
  return *value;
}

}  // namespace tessera
