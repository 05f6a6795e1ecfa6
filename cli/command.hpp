#pragma once

#include <deque>
#include <filesystem>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace tessera::cli {

inline constexpr int kExitDone = 0;
inline constexpr int kExitDifferent = 1;
inline constexpr int kExitTrouble = 2;

/// A flag or a positional argument. The parser, the help, the man page and the completions are all made from
/// these.
struct Flag {
  /// "-o,--output", or "INPUT" for a positional argument.
  std::string names;
  /// Stands for the value in the help, and is empty for a switch. A value whose name ends in FILE, DIR, OUT,
  /// IMAGE, PHOTO or SCENE is a path.
  std::string value_name;
  std::string help;
  /// Gets each value in turn.
  std::function<void(const Flag&, const std::string&)> take;
  /// Its heading in the help.
  std::string group;
  bool repeatable = false;
  bool is_required = false;
  int value_count = 1;
  /// If set, one value that passes it does in place of them all.
  std::function<bool(const std::string&)> stands_alone;
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  std::vector<std::string> words;

  Flag& required();
  /// The flag is followed by exactly this many values. Its target is a vector.
  Flag& values(int count);
  /// For numbers. Both ends are allowed.
  Flag& between(double low, double high);
  /// Lists the values in the help and completes them. Checking them is left to whoever reads the value.
  Flag& suggest(std::vector<std::string> choices);

  bool is_positional() const { return !names.starts_with('-'); }
  bool takes_path() const;
  /// The last of `names`.
  std::string long_name() const { return names.substr(names.rfind(',') + 1); }
  /// `help` with the suggested values.
  std::string full_help() const;
};

/// Each throws an `Error` that names the flag if the text does not fit.
void read_value(const Flag& flag, const std::string& text, std::string& target);
void read_value(const Flag& flag, const std::string& text, std::filesystem::path& target);
void read_value(const Flag& flag, const std::string& text, int& target);
void read_value(const Flag& flag, const std::string& text, double& target);

template <class T>
void read_value(const Flag& flag, const std::string& text, std::optional<T>& target) {
  read_value(flag, text, target.emplace());
}

template <class T>
void read_value(const Flag& flag, const std::string& text, std::vector<T>& target) {
  read_value(flag, text, target.emplace_back());
}

template <class T>
inline constexpr bool kIsList = false;
template <class T>
inline constexpr bool kIsList<std::vector<T>> = true;

/// A command as plain data, so that only one file has to compile CLI11. The targets of its flags must live as
/// long as it does: keep them in a `shared_ptr` that `run` captures.
struct Command {
  std::string name;
  /// One line, with no full stop.
  std::string summary;
  /// Whole command lines.
  std::vector<std::string> examples;
  /// Returns the exit status. An exception is printed, and gives `kExitTrouble`. With --json it is also
  /// printed as the document, so a command prints its own last.
  std::function<int()> run;
  /// A command has either these or `run`.
  std::vector<Command> subcommands;
  std::deque<Flag> flags;
  /// The heading of the flags that are added from now on.
  std::string group = "Options";
  /// If set, it gets the words after `--`.
  std::function<void(std::vector<std::string>)> take_rest;
  bool hidden = false;

  /// A flag that takes no value.
  Flag& flag(std::string names, bool& target, std::string help);

  /// `T` is a string, a path, an int or a double; an optional of one; or a vector, which makes the flag
  /// repeatable.
  template <class T>
  Flag& option(std::string names, T& target, std::string value_name, std::string help) {
    const auto take = [&target](const Flag& self, const std::string& text) {
      read_value(self, text, target);
    };
    return flags.emplace_back(
        Flag{std::move(names), std::move(value_name), std::move(help), take, group, kIsList<T>});
  }

  /// A required positional argument. A vector takes one or more.
  template <class T>
  Flag& argument(const std::string& title, T& target, std::string help) {
    return option(title, target, title, std::move(help)).required();
  }
};

}  // namespace tessera::cli
