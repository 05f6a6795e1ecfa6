#include "cli/shared_flags.hpp"

#include "cli/messages.hpp"
#include "core/base/limits.hpp"
#include "core/base/threads.hpp"

namespace tessera::cli {

void add_filter_flags(Command& command, InputFilter& filter) {
  command.option("--include", filter.include, "GLOB", "In folders, also take these models; repeatable");
  command.option("--exclude", filter.exclude, "GLOB", "Leave out these files or sub-folders; repeatable");
  filter.on_passing_over = print_note;
}

void add_scene_flags(Command& command, LoadOptions& options) {
  command.group = "Changes to the scene";
  command.option("--size", options.size, "WxH", "The picture's size in pixels");
  command.option("--samples", options.samples, "N", "Coverage samples per pixel")
      .suggest({"1", "4", "8", "16"});
  command.option("--background", options.background, "COLOR", "Such as '#20242c' or transparent");
  command.option("--mapping", options.mapping, "M", "For every material")
      .suggest({"screen-to-plane", "inverse-quadratic", "forward-bilinear", "affine"});
  command.option("--draw", options.draw, "D", "For every material")
      .suggest({"solid", "wireframe", "hidden-line", "solid-wireframe", "points", "balls"});
  command.option("--shading", options.shading, "S", "For every material")
      .suggest({"unlit", "flat", "gouraud", "phong", "pbr"});
  command.option("--set", options.set, "POINTER=VALUE", "Any value, such as /camera/fov=30; repeatable");
  command.option("--asset-root", options.asset_root, "DIR", "Refuse to read any file outside this folder");
}

void add_model_flags(Command& command, LoadOptions& options) {
  command.group = "For model files";
  command.option("--turntable", options.turntable, "N", "Orbit the model in N frames")
      .between(1, limits::kFrames);
  command.option("--yaw", options.yaw, "DEGREES", "Look from this far round to the right");
  command.option("--pitch", options.pitch, "DEGREES", "Look from this far above");
  command.option("--up", options.up, "AXIS", "The model's up axis").suggest({"y", "z"});
  command.option("--camera", options.camera, "NAME|INDEX", "Look through one of a glTF file's cameras");
  command.option("--clip", options.clip, "NAME|INDEX", "Play one of a glTF file's animations");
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
      .suggest({"avx512", "avx2", "sse4", "neon", "portable"});
}

}  // namespace tessera::cli
