#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/base/file_names.hpp"
#include "core/base/text.hpp"
#include "core/compare/outcome.hpp"
#include "core/scene/figures/rulers.hpp"

namespace tessera {
namespace {

/// Fit for a table's cell. Nothing in it becomes markup, a link, an emoji or a mention.
std::string markdown_text(std::string_view text) {
  std::string out;
  const std::string printable = printable_text(text.substr(0, 2000));
  for (std::size_t i = 0; i < printable.size(); ++i) {
    const char letter = printable[i];
    const bool joins = i + 1 < printable.size() && printable[i + 1] != ' ';
    if (letter == '<' || letter == '>' || letter == '&') {
      out += letter == '<' ? "&lt;" : letter == '>' ? "&gt;" : "&amp;";
    } else if (std::string_view("\\`*_[]|~$").find(letter) != std::string_view::npos) {
      out += {'\\', letter};
    } else {
      out += letter;
      // GitHub finds these in the finished text, whatever was escaped.
      if (joins && (letter == '@' || letter == '#' || letter == ':' ||
                    std::string_view(printable).substr(0, i + 1).ends_with("www.")))
        out += "<!---->";
    }
  }
  return out;
}

std::string model_table(const ModelChange& change) {
  const auto row = [](std::string_view what, const std::string& value) {
    return fmt::format("| {} | {} |\n", what, value);
  };
  const std::string length = unit_suffix(change.unit), volume = unit_suffix(change.unit, "³");
  const double step = change.new_volume - change.old_volume;
  std::string table = "| | |\n|---|---|\n";
  table += row("Greatest distance", fmt::format("{0:.4g}{2} (allowed: {1:.4g}{2})", change.max_distance,
                                                change.allowed_distance, length));
  table += row("Volume", fmt::format("{0:g}{3} to {1:g}{3} ({2:+g}{3})", change.old_volume, change.new_volume,
                                     step, volume));
  for (const auto& [what, names] : {std::pair{"Parts added", &change.parts_added},
                                    {"Parts removed", &change.parts_removed},
                                    {"Parts changed", &change.parts_changed}}) {
    std::string list;
    std::map<std::string, int> counts;
    for (const std::string& name : *names) ++counts[name];
    for (const auto& [name, count] : counts) {
      if (list.size() >= 10'000) break;
      list += (list.empty() ? "" : ", ") + markdown_text(name.empty() ? "(unnamed)" : name) +
              (count > 1 ? fmt::format(" × {}", count) : "");
    }
    if (!names->empty())
      table += row(fmt::format("{} ({})", what, names->size()), list.size() < 10'000 ? list : list + ", …");
  }
  return table;
}

std::string accept_commands(std::span<const Outcome* const> outcomes) {
  std::string commands;
  for (const Outcome* outcome : outcomes) {
    const std::string line = printable_text(outcome->accept) + "\n";
    if (!outcome->accept.empty() && commands.size() < 10'000 && commands.find(line) == std::string::npos)
      commands += line;
  }
  // A fence ends at a run of backticks as long as its own.
  std::string fence = "```";
  while (commands.find(fence) != std::string::npos) fence += '`';
  return commands.empty() ? "" : fmt::format("\nTo accept:\n\n{0}sh\n{1}{0}\n", fence, commands);
}

}  // namespace

std::string outcomes_to_markdown(std::span<const Outcome> outcomes, std::string_view picture) {
  constexpr std::size_t kMostBytes = 40'000;
  const bool passed = std::ranges::none_of(outcomes, is_failure, &Outcome::verdict);
  if (outcomes.size() == 1 && outcomes[0].model) {
    return fmt::format("### Tessera: the model {}\n\n{}\n\n",
                       !passed                                 ? "has changed"
                       : outcomes[0].verdict == Verdict::kSame ? "is unchanged"
                                                               : "is within tolerance",
                       markdown_text(outcomes[0].message)) +
           model_table(*outcomes[0].model) +
           (outcomes[0].remark.empty() ? "" : "\nNote: " + markdown_text(outcomes[0].remark) + "\n") +
           (picture.empty() ? ""
                            : fmt::format("\n![Green was added, and red removed]({})\n",
                                          percent_encoded(picture, "/.-_")));
  }
  std::string text = fmt::format("### Tessera: {}\n\n", passed ? "passed" : "failed");
  text += summarize(outcomes) + "\n";
  std::vector<const Outcome*> listed;
  for (const Outcome& outcome : outcomes) {
    if (outcome.verdict != Verdict::kSame || !outcome.remark.empty()) listed.push_back(&outcome);
  }
  std::ranges::stable_sort(listed, {}, &Outcome::verdict);
  if (!listed.empty()) text += "\n| Result | Picture | What changed |\n|---|---|---|\n";
  std::size_t count = 0;
  for (; count < listed.size() && text.size() < kMostBytes; ++count) {
    const Outcome& outcome = *listed[count];
    text += fmt::format("| {} | {} | {} |\n", verdict_name(outcome.verdict), markdown_text(outcome.title()),
                        markdown_text(describe(outcome)));
  }
  if (count < listed.size()) text += fmt::format("\nAnd {} more.\n", listed.size() - count);
  return text + accept_commands(listed);
}

}  // namespace tessera
