#include "cli/parse.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>

// On Windows, CLI11 brings macros of these names.
#undef near
#undef far

#include "cli/messages.hpp"
#include "core/base/glob.hpp"
#include "core/base/suggest.hpp"
#include "core/base/system/process.hpp"
#include "core/render/renderer.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {
namespace {

constexpr std::size_t kNameColumns = 28;
constexpr std::size_t kHelpColumns = 100;

/// Breaks the text between words. CLI11 indents the lines that follow.
std::string wrapped(std::string text, std::size_t columns) {
  for (std::size_t start = 0; text.size() - start > columns;) {
    const std::size_t space = text.rfind(' ', start + columns);
    if (space == std::string::npos || space < start) break;
    text[space] = '\n';
    start = space + 1;
  }
  return text;
}

/// Shows a flag's value by its name alone, and wraps its help.
class HelpFormatter : public CLI::Formatter {
 public:
  HelpFormatter() { column_width(kNameColumns); }

  std::string make_option_desc(const CLI::Option* option) const override {
    return wrapped(option->get_description(), kHelpColumns - kNameColumns);
  }

  std::string make_option_opts(const CLI::Option* option) const override {
    if (option->get_positional() || option->get_type_name().empty()) return "";
    return " " + option->get_type_name() + (option->get_required() ? " (required)" : "");
  }
};

/// Windows' shells leave wildcards to the program.
std::vector<std::string> values_of(const Flag& flag, const std::string& typed) {
  if (!flag.takes_path()) return {typed};
  const bool expands = flag.is_positional() && flag.repeatable && runs_on_windows();
  return expands ? expand_wildcards(typed_path(typed)) : std::vector{typed_path(typed)};
}

void declare_flag(CLI::App& app, const Flag& flag) {
  const auto take_each = [&flag](const CLI::results_t& values) {
    for (const std::string& typed : values) {
      for (const std::string& value : values_of(flag, typed)) flag.take(flag, value);
    }
    return true;
  };
  CLI::Option* option = nullptr;
  if (flag.value_name.empty()) {
    option = app.add_flag_callback(
        flag.names, [&flag] { flag.take(flag, ""); }, flag.full_help());
  } else {
    option = app.add_option(flag.names, take_each, flag.full_help())->type_name(flag.value_name);
    if (flag.repeatable && flag.is_positional()) {
      option->expected(1, -1)->allow_extra_args();
    } else {
      option->type_size(flag.value_count);
    }
    // The last of a repeated flag wins, so that a script's settings can be overridden.
    option->multi_option_policy(flag.repeatable ? CLI::MultiOptionPolicy::TakeAll
                                                : CLI::MultiOptionPolicy::TakeLast);
  }
  option->required(flag.is_required)->group(flag.group);
}

void declare_command(CLI::App& app, const Command& command) {
  app.formatter(std::make_shared<HelpFormatter>());
  app.set_help_flag("-h,--help", "Print this help");
  app.footer(command.examples.empty() ? ""
                                      : fmt::format("Examples:\n  {}", fmt::join(command.examples, "\n  ")));
  for (const Flag& flag : command.flags) declare_flag(app, flag);
  for (const Command& child : command.subcommands) {
    app.add_subcommand(child.name, child.summary)->group(child.hidden ? "" : "Commands");
  }
}

std::string version_text() {
  return fmt::format("tessera {} (render revision {}, vector level {})", TESSERA_VERSION, kRenderRevision,
                     simd_level_name(best_simd_level()));
}

Error usage_error(const std::string& title, const std::string& cause) {
  return {title, fmt::format("{}\nSee `{} --help`.", cause, title)};
}

Error no_such_command(const Command& parent, const std::string& title,
                      const std::vector<std::string>& words) {
  std::vector<std::string_view> names;
  for (const Command& child : parent.subcommands) {
    if (!child.hidden) names.push_back(child.name);
  }
  if (words.empty()) {
    return usage_error(title, fmt::format("a command is needed; choose from {}", fmt::join(names, ", ")));
  }
  return usage_error(title, fmt::format("unknown command \"{}\"; {}", words[0], suggest(words[0], names)));
}

/// CLI11's own message, unless the cause is a mistyped flag.
std::string cause_of(const CLI::ParseError& error, const CLI::App& app, const Command& command) {
  std::vector<std::string> names;
  for (const Flag& flag : command.flags) {
    if (!flag.is_positional()) names.push_back(flag.long_name());
  }
  for (const std::string& word : app.remaining()) {
    if (!word.starts_with("--") || word == "--" || names.empty()) continue;
    const std::string typed = word.substr(0, word.find('='));
    return fmt::format("unknown flag {}; {}", typed,
                       suggest(typed, std::vector<std::string_view>(names.begin(), names.end())));
  }
  return error.what();
}

/// CLI11 wants the full count of values, so one that stands alone is repeated.
void repeat_lone_values(const Command& command, std::vector<std::string>& words) {
  for (const Flag& flag : command.flags) {
    for (std::size_t i = 0; flag.stands_alone && i < words.size(); ++i) {
      if (words[i].starts_with(flag.names + "=") &&
          flag.stands_alone(words[i].substr(flag.names.size() + 1))) {
        words.insert(words.begin() + static_cast<std::ptrdiff_t>(i) + 1,
                     words[i].substr(flag.names.size() + 1));
        words[i] = flag.names;
      }
      if (words[i] == flag.names && i + 1 < words.size() && flag.stands_alone(words[i + 1]))
        words.insert(words.begin() + static_cast<std::ptrdiff_t>(i) + 1, flag.value_count - 1,
                     std::string(words[i + 1]));
    }
  }
}

}  // namespace

const Command* parse_command_line(const Command& program, std::vector<std::string> words) {
  if (!words.empty() && words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  // Only the chosen command is declared to CLI11, which keeps start-up short.
  const Command* command = &program;
  std::string title = program.name;
  while (!command->subcommands.empty() && (words.empty() || !words[0].starts_with('-'))) {
    const auto child =
        std::find_if(command->subcommands.begin(), command->subcommands.end(),
                     [&](const Command& each) { return !words.empty() && each.name == words[0]; });
    if (child == command->subcommands.end()) throw no_such_command(*command, title, words);
    command = &*child;
    title += " " + child->name;
    words.erase(words.begin());
  }
  if (const auto dashes = std::find(words.begin(), words.end(), "--");
      command->take_rest && dashes != words.end()) {
    command->take_rest({dashes + 1, words.end()});
    words.erase(dashes, words.end());
  }

  repeat_lone_values(*command, words);
  CLI::App app(command->summary, title);
  // On Windows it would take /a/b.json for a flag.
  app.allow_windows_style_options(false);
  declare_command(app, *command);
  if (command == &program)
    app.set_version_flag("--version", version_text,
                         "Print the version, the render revision and the vector level");
  try {
    std::reverse(words.begin(), words.end());
    app.parse(words);
  } catch (const CLI::CallForVersion& version) {
    print(fmt::format("{}\n", version.what()));
    return nullptr;
  } catch (const CLI::CallForHelp&) {
    print(app.help());
    return nullptr;
  } catch (const CLI::ParseError& error) {
    throw usage_error(title, cause_of(error, app, *command));
  }
  if (!command->run) throw no_such_command(*command, title, {});
  return command;
}

}  // namespace tessera::cli
