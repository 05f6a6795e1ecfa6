#pragma once

#include <nlohmann/json_fwd.hpp>

#include <cstdint>
#include <exception>
#include <set>
#include <string>
#include <string_view>

#include "core/base/system/descriptor.hpp"
#include "core/base/warnings.hpp"

/// Results go to stdout, and everything else to stderr. Any thread may print.
namespace tessera::cli {

/// As `printable_text`, but line ends stay. Names of files may hold anything.
std::string printable_lines(std::string_view text);

/// Writes to stdout as it is. A closed pipe is ignored; any other failure is an `Error`.
void print(std::string_view text);

/// Writes the document and a line end to stdout. Bytes that are not UTF-8 become U+FFFD.
void print_json(const nlohmann::ordered_json& document);

/// Writes the text and a line end to stderr, in place of any progress bar.
void print_note(std::string_view text);

/// The message for any exception, running out of memory included. `place` is named if the exception names
/// none.
std::string error_text(const std::exception& error, const std::string& place = "tessera");

void print_error(const std::exception& error);
void print_error(std::string message);

/// Prints each error once, so that a bad flag is not said again for every input.
class ErrorPrinter {
 public:
  void print(const std::string& message) {
    if (said_.insert(message).second) print_error(message);
  }

 private:
  std::set<std::string> said_;
};

/// Writes {"errors": [MESSAGE]} to stdout, if that can be written to.
void print_error_as_json(const std::exception& error);

/// Prints each warning or, if `strict`, throws it as an `Error`.
Warnings::Listener warning_listener(bool strict = false);

/// Whether the stream is a terminal that can redraw a line.
bool is_terminal(int descriptor);

/// What empties the line that stderr's cursor is on, if that is a terminal. Spaces need no escape codes.
std::string line_eraser();

/// The width of the terminal that stderr goes to.
int terminal_columns();

enum class Ink { kRed = 31, kGreen = 32, kYellow = 33 };

/// Adds colour if the stream is a terminal and NO_COLOR is not set.
std::string colored(std::string_view text, Ink ink, int descriptor);

}  // namespace tessera::cli
