#include "cli/messages.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <cstdlib>
#include <new>

#include "core/base/system/descriptor.hpp"
#include "core/base/text.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {
namespace {

void write_note(std::string_view text) {
  // One write for each note keeps those of different threads and processes apart.
  std::ignore = write_all(kStderr, fmt::format("{}{}\n", line_eraser(), text));
}

std::string json_text(const nlohmann::ordered_json& document) {
  return document.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + "\n";
}

}  // namespace

std::string printable_lines(std::string_view text) {
  std::string lines;
  for (std::size_t end = text.find('\n'); end != std::string_view::npos; end = text.find('\n')) {
    lines += printable_text(text.substr(0, end)) + '\n';
    text.remove_prefix(end + 1);
  }
  return lines + printable_text(text);
}

void print(std::string_view text) {
  if (!write_all(kStdout, text) && errno != EPIPE) throw Error("stdout", "cannot write: " + system_message());
}

void print_json(const nlohmann::ordered_json& document) { print(json_text(document)); }

void print_note(std::string_view text) { write_note(printable_lines(text)); }

std::string error_text(const std::exception& error, const std::string& place) {
  if (dynamic_cast<const Error*>(&error) != nullptr) {
    const bool lacks_place = std::string_view(error.what()).starts_with("error: ") && place != "tessera";
    return (lacks_place ? place + ": " : "") + error.what();
  }
  // Where addresses have 32 bits, a container refuses a size before memory does.
  const bool out_of_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr ||
                             dynamic_cast<const std::length_error*>(&error) != nullptr;
  return Error(place,
               out_of_memory ? "out of memory; try a smaller picture or fewer --threads" : error.what())
      .what();
}

void print_error(const std::exception& error) { print_error(error_text(error)); }

void print_error(std::string message) {
  constexpr std::string_view kLabel = "error:";
  message = printable_lines(message);
  if (const std::size_t at = message.find(kLabel); at != std::string::npos) {
    message.replace(at, kLabel.size(), colored(kLabel, Ink::kRed, kStderr));
  }
  write_note(message);
}

void print_error_as_json(const std::exception& error) {
  nlohmann::ordered_json document;
  document["errors"].push_back(error_text(error));
  std::ignore = write_all(kStdout, json_text(document));
}

Warnings::Listener warning_listener(bool strict) {
  return [strict](const std::string& place, const std::string& cause) {
    if (strict) throw Error(place, cause + " [--strict]");
    write_note(fmt::format("{}{}{} {}", printable_text(place), place.empty() ? "" : ": ",
                           colored("warning:", Ink::kYellow, kStderr), printable_lines(cause)));
  };
}

bool is_terminal(int descriptor) {
  const char* kind = std::getenv("TERM");
  return terminal_width(descriptor) && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::string line_eraser() {
  return is_terminal(kStderr) ? "\r" + std::string(terminal_columns() - 1, ' ') + "\r" : "";
}

int terminal_columns() {
  const int width = terminal_width(kStderr).value_or(0);
  return width > 0 ? width : 80;
}

std::string colored(std::string_view text, Ink ink, int descriptor) {
  const char* no_color = std::getenv("NO_COLOR");
  if (!is_terminal(descriptor) || (no_color != nullptr && *no_color != '\0')) return std::string(text);
  return fmt::format("\x1b[1;{}m{}\x1b[0m", static_cast<int>(ink), text);
}

}  // namespace tessera::cli
