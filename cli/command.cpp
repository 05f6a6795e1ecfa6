#include "cli/command.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/numbers.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {
namespace {

template <class Number>
Number read_flag_number(const Flag& flag, const std::string& text, std::string_view kind) {
  const std::optional<Number> number = parse_number<Number>(text);
  if (number && std::isfinite(*number) && *number >= flag.lowest && *number <= flag.highest) return *number;
  const std::string range =
      std::isfinite(flag.highest) ? fmt::format(" from {} to {}", flag.lowest, flag.highest) : "";
  throw Error(flag.long_name(), fmt::format("expected {}{}, not \"{}\"", kind, range, text));
}

}  // namespace

Flag& Flag::required() {
  is_required = true;
  return *this;
}

Flag& Flag::values(int count) {
  value_count = count;
  repeatable = false;
  return *this;
}

Flag& Flag::between(double low, double high) {
  lowest = low;
  highest = high;
  return *this;
}

Flag& Flag::suggest(std::vector<std::string> choices) {
  words = std::move(choices);
  return *this;
}

bool Flag::takes_path() const {
  constexpr std::array kEndings{"FILE", "DIR", "OUT", "IMAGE", "PHOTO", "SCENE"};
  return is_positional() ||
         std::ranges::any_of(kEndings, [&](const char* end) { return value_name.ends_with(end); });
}

std::string Flag::full_help() const {
  return words.empty() ? help : fmt::format("{}: {}", help, fmt::join(words, ", "));
}

void read_value(const Flag& /*flag*/, const std::string& text, std::string& target) { target = text; }

void read_value(const Flag& flag, const std::string& text, std::filesystem::path& target) {
  if (text.empty()) throw Error(flag.long_name(), "the path is empty");
  target = text;
}

void read_value(const Flag& flag, const std::string& text, int& target) {
  target = read_flag_number<int>(flag, text, "a whole number");
}

void read_value(const Flag& flag, const std::string& text, double& target) {
  target = read_flag_number<double>(flag, text, "a number");
}

Flag& Command::flag(std::string names, bool& target, std::string help) {
  const auto take = [&target](const Flag&, const std::string&) { target = true; };
  return flags.emplace_back(Flag{std::move(names), "", std::move(help), take, group});
}

}  // namespace tessera::cli
