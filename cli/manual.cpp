// Writes the man page and the shell completions from the commands' own flags, so that they cannot drift
// apart.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <memory>

#include "cli/commands.hpp"
#include "cli/messages.hpp"
#include "core/base/files.hpp"
#include "core/base/text.hpp"

namespace tessera::cli {
namespace {

/// A command with the words that lead to it, such as "tessera golden check".
struct TitledCommand {
  std::string title;
  const Command* command;
};

void list_commands(const Command& command, const std::string& title, std::vector<TitledCommand>& list) {
  list.push_back({title, &command});
  for (const Command& child : command.subcommands) {
    if (!child.hidden) list_commands(child, title + " " + child.name, list);
  }
}

std::vector<std::string> spellings_of(const Flag& flag) {
  const std::size_t comma = flag.names.find(',');
  if (comma == std::string::npos) return {flag.names};
  return {flag.names.substr(0, comma), flag.long_name()};
}

std::string backslashed(std::string_view text, std::string_view special) {
  std::string escaped;
  for (const char letter : text) {
    if (special.find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char letter : text) escaped += letter == '\'' ? "\\(aq" : backslashed({&letter, 1}, "\\-");
  return escaped;
}

std::string man_section(const TitledCommand& entry) {
  std::string usage = entry.title;
  std::string flags;
  for (const Flag& flag : entry.command->flags) {
    if (flag.is_positional()) usage += " " + flag.names + (flag.repeatable ? "..." : "");
    const std::string label =
        flag.is_positional() ? flag.names
                             : fmt::format("{} {}", fmt::join(spellings_of(flag), ", "), flag.value_name);
    flags += fmt::format(".TP\n.B {}\n{}\n", roff(label), roff(flag.full_help()));
  }
  std::string section =
      fmt::format(".SS {}\n{}.\n{}.PP\n.EX\n", roff(usage), roff(entry.command->summary), flags);
  for (const std::string& example : entry.command->examples) section += roff(example) + "\n";
  return section + ".EE\n";
}

std::string man_page(const std::vector<TitledCommand>& list) {
  std::string page = fmt::format(R"(.TH TESSERA 1 "" "Tessera {}" "User Commands"
.SH NAME
tessera \- a reproducible software rasterizer
.SH SYNOPSIS
.B tessera
.IR COMMAND " [" OPTIONS ]
.SH DESCRIPTION
{}.
Results go to standard output; messages and progress go to standard error.
.SH COMMANDS
)",
                                 TESSERA_VERSION, roff(list[0].command->summary));
  for (const TitledCommand& entry : list) {
    if (entry.command->run) page += man_section(entry);
  }
  return page + R"(.SH EXIT STATUS
0 when done or the same, 1 when pictures differ, 2 on trouble with usage, input or output.
.SH ENVIRONMENT
.TP
.B NO_COLOR
Turns colour off.
.SH FILES
Example scenes and the scene file's JSON Schema are in \fIshare/tessera\fR, and the full manual is in
\fIshare/doc/tessera\fR, under the prefix that Tessera is installed in.
)";
}

std::string bash_cases(const TitledCommand& entry) {
  std::string cases;
  std::vector<std::string> flags{"--help"};
  for (const Flag& flag : entry.command->flags) {
    if (flag.is_positional()) continue;
    for (const std::string& name : spellings_of(flag)) {
      flags.push_back(name);
      if (flag.value_name.empty() || flag.takes_path()) continue;
      cases += fmt::format("    '{} '*' {} ') words='{}' paths= ;;\n", entry.title, name,
                           fmt::join(flag.words, " "));
    }
  }
  std::vector<std::string> children;
  for (const Command& child : entry.command->subcommands) {
    if (!child.hidden) children.push_back(child.name);
  }
  if (entry.title == "tessera") flags.emplace_back("--version");
  return cases + fmt::format("    '{} '*) flags='{}' words='{}'{} ;;\n", entry.title, fmt::join(flags, " "),
                             fmt::join(children, " "), children.empty() ? "" : " paths=");
}

std::string bash_completion(const std::vector<TitledCommand>& list) {
  std::string cases;
  // A command has to come before the one that it belongs to, whose pattern matches as well.
  for (const TitledCommand& entry : list) cases.insert(0, bash_cases(entry));
  return R"(# shellcheck shell=bash
_tessera() {
  local current=${COMP_WORDS[COMP_CWORD]} flags='' words='' paths=yes
  case "tessera ${COMP_WORDS[*]:1:COMP_CWORD-1}  ${COMP_WORDS[COMP_CWORD - 1]} " in
)" + cases +
         R"(  esac
  [[ $current == -* ]] && words=$flags paths=
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  if [[ $paths ]]; then compopt -o default 2>/dev/null; fi
}
complete -F _tessera tessera
)";
}

std::string zsh_function_name(std::string title) {
  std::replace(title.begin(), title.end(), ' ', '_');
  return "_" + title;
}

std::string zsh_arguments(const Command& command) {
  std::string body = "  _arguments '--help[Print the help]'";
  for (const Flag& flag : command.flags) {
    const std::string action = flag.takes_path() ? "_files" : fmt::format("({})", fmt::join(flag.words, " "));
    std::string values;
    for (int i = 0; i < flag.value_count && !flag.value_name.empty(); ++i) {
      values += fmt::format(":{}:{}", backslashed(flag.value_name, ":"), action);
    }
    for (const std::string& name : spellings_of(flag)) {
      const std::string head =
          flag.is_positional() ? "" : fmt::format("{}[{}]", name, backslashed(flag.help, "[]:\\"));
      body += " \\\n    " + shell_word(fmt::format("{}{}{}", flag.repeatable ? "*" : "", head, values));
    }
  }
  return body + "\n";
}

std::string zsh_dispatch(const TitledCommand& entry) {
  std::vector<std::string> children;
  for (const Command& child : entry.command->subcommands) {
    if (!child.hidden) children.push_back(child.name + ":" + child.summary);
  }
  return fmt::format(R"(  if (( CURRENT == 2 )); then
    local -a choices=({0})
    _describe command choices
  elif (( $+functions[{1}_$words[2]] )); then
    shift words
    (( CURRENT-- ))
    {1}_$words[1]
  fi
)",
                     shell_line(children), zsh_function_name(entry.title));
}

std::string zsh_completion(const std::vector<TitledCommand>& list) {
  std::string script = "#compdef tessera\n";
  for (const TitledCommand& entry : list) {
    script += fmt::format("\n{}() {{\n{}}}\n", zsh_function_name(entry.title),
                          entry.command->run ? zsh_arguments(*entry.command) : zsh_dispatch(entry));
  }
  return script + "\n_tessera \"$@\"\n";
}

}  // namespace

Command manual_command() {
  auto folder = std::make_shared<std::filesystem::path>();
  Command command{
      .name = "manual", .summary = "Write the man page and the bash and zsh completions", .hidden = true};
  command.argument("DIR", *folder, "Gets tessera.1, tessera.bash and _tessera");
  command.run = [folder] {
    const Command tessera = program();
    std::vector<TitledCommand> list;
    list_commands(tessera, tessera.name, list);
    write_file(*folder / "tessera.1", man_page(list));
    write_file(*folder / "tessera.bash", bash_completion(list));
    write_file(*folder / "_tessera", zsh_completion(list));
    return kExitDone;
  };
  return command;
}

}  // namespace tessera::cli
