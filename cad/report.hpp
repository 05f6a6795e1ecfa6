#pragma once

#include <set>
#include <stdexcept>
#include <string>
#include <string_view>

namespace tessera::cad {

/// Ends the conversion. Its text becomes the `error` line.
struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The lines for the calling program. Takes over stdout: whatever else is printed there is dropped.
class Report {
 public:
  Report();

  /// Writes `KEY TEXT` at once, so that it outlives a crash. The text is percent-encoded. Skips repeats.
  void line(std::string_view key, std::string_view text);
  void warn(std::string_view text) { line("warning", text); }

 private:
  int descriptor_;
  std::set<std::string> written_;
};

/// Gathers one kind of trouble, which may touch thousands of parts, into one warning.
class Tally {
 public:
  void add(const std::string& place);
  /// Says "WHAT: PLACE, PLACE and 3 more", or nothing if there was no trouble.
  void warn(Report& report, std::string_view what) const;

 private:
  std::set<std::string> places_;
};

}  // namespace tessera::cad
