#include <fmt/core.h>

#include <algorithm>

#include "core/base/utf8.hpp"
#include "core/compare/outcome.hpp"

namespace tessera {
namespace {

/// The bytes of the character that starts the text, or 0 if that is not UTF-8 or XML 1.0 forbids it.
std::size_t xml_character_length(std::string_view text) {
  const auto [code, bytes] = first_character(text);
  return code < ' ' || code == 0xfffe || code == 0xffff ? 0 : bytes;
}

/// Fit for both an attribute and an element. A file's name may hold any bytes.
std::string xml_text(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    const std::size_t length = xml_character_length(text);
    if (std::string_view("<>&\"'\t\n\r").find(text[0]) != std::string_view::npos) {
      out += fmt::format("&#{};", int{text[0]});
    } else {
      out += length == 0 ? "\uFFFD" : text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return out;
}

/// The element that tells what became of a test case.
std::string_view junit_element(Verdict verdict) {
  if (verdict == Verdict::kError) return "error";
  if (verdict == Verdict::kOrphan) return "skipped";
  return is_failure(verdict) ? "failure" : "system-out";
}

std::string junit_case(const Outcome& outcome, std::string_view suite) {
  const std::string_view element = junit_element(outcome.verdict);
  const std::string message = xml_text(describe(outcome));
  std::string attributes;
  if (element != "system-out") attributes = fmt::format(" message=\"{}\"", message);
  if (is_failure(outcome.verdict)) attributes += fmt::format(" type=\"{}\"", verdict_name(outcome.verdict));
  const std::string advice = outcome.accept.empty() ? "" : "\nTo accept: " + xml_text(outcome.accept);
  return fmt::format(
      "    <testcase classname=\"{0}\" name=\"{1}\" time=\"0\">\n      <{2}{3}>{4}{5}</{2}>\n    "
      "</testcase>\n",
      xml_text(suite), xml_text(outcome.title()), element, attributes, message, advice);
}

}  // namespace

std::string outcomes_to_junit(std::span<const Outcome> outcomes, std::string_view suite, double seconds) {
  const auto count = [&](std::string_view element) {
    return std::ranges::count(outcomes, element,
                              [](const Outcome& one) { return junit_element(one.verdict); });
  };
  const std::string totals =
      fmt::format(R"(name="{}" tests="{}" failures="{}" errors="{}" time="{:.3f}")", xml_text(suite),
                  outcomes.size(), count("failure"), count("error"), seconds);
  std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  xml += fmt::format("<testsuites {0}>\n  <testsuite {0} skipped=\"{1}\">\n", totals, count("skipped"));
  for (const Outcome& outcome : outcomes) xml += junit_case(outcome, suite);
  return xml + "  </testsuite>\n</testsuites>\n";
}

}  // namespace tessera
