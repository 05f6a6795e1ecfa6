#include "cli/shared_flags.hpp"

#include "cli/messages.hpp"
#include "core/base/limits.hpp"
#include "core/base/threads.hpp"
#include "core/json/document.hpp"
#include "tessera/error.hpp"

namespace tessera::cli {
namespace {

void add_scene_flag(Command& command, const SceneFlag& flag, LoadOptions& options) {
  const auto add = [&]<class Value>(Value LoadOptions::*member) {
    const std::string name(flag.name), help(flag.help);
    if constexpr (std::is_same_v<Value, bool>) {
      command.flag(name, options.*member, help);
    } else {
      const std::vector<std::string_view> choices = flag.choices();
      Flag& added = command.option(name, options.*member, std::string(flag.value_name), help)
                        .suggest({choices.begin(), choices.end()});
      // A whole number is a count of frames.
      if (std::is_same_v<Value, std::optional<int>>) added.between(1, limits::kFrames);
      if (!std::is_same_v<Value, std::optional<int>> && !std::is_same_v<Value, std::optional<double>>) return;
      added.take = [&options, take = added.take](const Flag& self, const std::string& text) {
        text.find('{') == std::string::npos ? take(self, text)
                                            : void(options.unfilled.emplace_back(self.names, text));
      };
    }
  };
  std::visit(add, flag.member);
}

}  // namespace

void add_filter_flags(Command& command, InputFilter& filter) {
  command.option("--include", filter.include, "GLOB", "In folders, also take these models; repeatable");
  command.option("--exclude", filter.exclude, "GLOB", "Leave out these files or sub-folders; repeatable");
  filter.on_passing_over = print_note;
}

void add_scene_flags(Command& command, LoadOptions& options, const std::vector<std::string_view>& chosen) {
  if (chosen.empty()) command.group = "Changes to the scene";
  for (const SceneFlag& flag : scene_flags()) {
    if (chosen.empty() ? flag.in_a_scene.empty() : std::ranges::count(chosen, flag.name) > 0)
      add_scene_flag(command, flag, options);
  }
  command.option("--asset-root", options.asset_root, "DIR", "Refuse to read any file outside this folder");
}

void add_model_flags(Command& command, LoadOptions& options) {
  command.group = "For model files";
  for (const SceneFlag& flag : scene_flags()) {
    if (!flag.in_a_scene.empty()) add_scene_flag(command, flag, options);
  }
}

int MachineFlags::thread_count() const { return threads ? *threads : usable_cores(); }

SimdLevel MachineFlags::simd_level() const { return simd ? parse_simd_level(*simd) : best_simd_level(); }

int MachineFlags::run(const std::function<int()>& work) const {
  int result = 0;
  run_on_threads(thread_count(), [&] { result = work(); });
  return result;
}

void add_machine_flags(Command& command, MachineFlags& flags) {
  command.group = "The machine (never changes a pixel)";
  command.option("--threads", flags.threads, "N", "Default: all usable cores").between(1, limits::kThreads);
  command.option("--simd", flags.simd, "LEVEL", "Vector instructions, by default the best")
      .suggest({"avx512", "avx2", "sse4", "neon", "wasm", "portable"});
}

LoadOptions with_stdin(LoadOptions options, std::span<const std::filesystem::path> inputs) {
  if (std::ranges::count(inputs, "-") == 0) return options;
  std::string text;
  std::vector<char> piece(1 << 16);
  while (const std::size_t size = std::fread(piece.data(), 1, piece.size(), stdin)) {
    check_scene_file_size("stdin", text.size() + size);
    text.append(piece.data(), size);
  }
  if (std::ferror(stdin) != 0) throw Error("stdin", "cannot read the scene");
  options.text = std::make_shared<const std::string>(std::move(text));
  return options;
}

}  // namespace tessera::cli
