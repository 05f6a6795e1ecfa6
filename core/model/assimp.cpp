#include <fmt/core.h>
#include <sys/mman.h>
#include <algorithm>
#include "core/base/child.hpp"
#include "core/base/text.hpp"
#include "core/model/readers.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

Bytes converted_to_glb(const std::filesystem::path& path) {
  const Descriptor glb(memfd_create("glb", MFD_CLOEXEC));
  if (glb.get() < 0) throw Error(path.string(), "cannot make a file in memory: " + system_message());
  std::optional<Child> assimp;
  try {
    // An absolute path cannot be taken for a flag.
    assimp.emplace(std::vector<std::string>{"assimp", "export", std::filesystem::absolute(path).string(),
                                            Child::kSharedFile, "-fglb2", "-tri"},
                   "install it (Debian's assimp-utils), or convert the file to glTF", glb.get());
  } catch (const Error& error) {
    const std::string_view message = error.what();
    throw Error(path.string(), fmt::format("this format needs the assimp program: {}",
                                           message.substr(message.find(' ') + 1)));
  }
  assimp->close_input();
  // It complains on stdout.
  std::string said;
  while (const std::optional<std::string> line = assimp->read_line()) {
    if (line->starts_with("ERROR")) said = ": " + printable_text(line->substr(0, 300));
  }
  if (!assimp->wait()) throw Error(path.string(), "cannot convert the model: " + assimp->complaint() + said);
  Bytes bytes = read_file(fmt::format("/proc/self/fd/{}", glb.get()));
  if (!bytes.view.starts_with("glTF"))
    throw Error(path.string(), "cannot convert the model: assimp wrote no GLB" + said);
  return bytes;
}

}  // namespace

Model read_by_assimp(const std::filesystem::path& path, Assets& assets, const ModelOptions& options) {
  if (assets.has_root()) {
    throw Error(path.string(),
                "--asset-root refuses this format, since the assimp program opens files by itself; "
                "convert it to glTF");
  }
  // This names any trouble with the file itself. Textures stay outside the GLB, so they pass through `assets`
  // too.
  if (assets.read(path).view.empty()) throw Error(path.string(), "the file is empty");
  Model model = read_gltf_bytes(path, converted_to_glb(path), assets, options);
  // These formats do not say which side shows, and their programs show both.
  for (NamedMaterial& named : model.materials) named.material.cull = Cull::kNone;
  return model;
}

}  // namespace tessera
