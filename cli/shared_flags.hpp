#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "cli/command.hpp"
#include "core/base/system/simd_level.hpp"
#include "core/batch/inputs.hpp"
#include "core/scene/scene.hpp"

/// Flags that several commands have. Each function adds its own heading, so call them after the command's own
/// flags.
namespace tessera::cli {

/// --include and --exclude, under the command's own heading. What is passed over is printed as a note.
void add_filter_flags(Command& command, InputFilter& filter);

/// Those of `scene_flags()` that any input takes, and --asset-root.
/// Those that are `chosen`, or by default all that are not for model files alone.
void add_scene_flags(Command& command, LoadOptions& options,
                     const std::vector<std::string_view>& chosen = {});

/// Those that only model files take.
void add_model_flags(Command& command, LoadOptions& options);

/// How to use the machine. Neither setting changes a pixel.
struct MachineFlags {
  std::optional<int> threads;
  std::optional<std::string> simd;

  int thread_count() const;
  /// A level that the CPU lacks is an `Error`.
  SimdLevel simd_level() const;

  /// Calls `work` in a oneTBB arena of `thread_count()` threads, and returns its result.
  int run(const std::function<int()>& work) const;
};

/// --threads and --simd.
void add_machine_flags(Command& command, MachineFlags& flags);

/// The options, with all of stdin as their text if an input is "-".
LoadOptions with_stdin(LoadOptions options, std::span<const std::filesystem::path> inputs);

}  // namespace tessera::cli
