#include "tests/fuzz/small_render.hpp"
#include "tests/model/samples.hpp"

namespace {

/// An input is a plain model file, so that `tessera render` takes it too once it has this extension. An OBJ
/// reaches the MTL reader by naming itself as its library.
const char* name_for(std::string_view content) {
  if (content.starts_with("PK")) return "input.3mf";
  if (content.starts_with("Kaydara") || content.starts_with("; FBX")) return "input.fbx";
  if (content.substr(0, 8).find("OFF") != std::string_view::npos) return "input.off";
  if (content.starts_with("ply")) return "input.ply";
  if (content.starts_with("solid")) return "input.stl";
  return content.starts_with("{") || content.starts_with("glTF") ? "input.gltf" : "input.obj";
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const std::string_view content(data, size);
  tessera::LoadOptions options;
  if (content.find("\"animations\"") != std::string_view::npos) options.clip = "0";
  if (content.find("AnimationStack") != std::string_view::npos && size % 2 == 0) options.clip = "0";
  if (content.find("\"cameras\"") != std::string_view::npos && size % 2 == 0) options.camera = "0";
  // Bare XML is put into a package, whose checksums would otherwise stop every change to it.
  const std::string file =
      content.starts_with("<") ? tessera::package_3mf(std::string(content)) : std::string(content);
  tessera::load_and_draw(name_for(file), file, options);
  return 0;
}
