#pragma once

#include <gmock/gmock.h>

#include <set>

#include "core/image/codecs.hpp"
#include "tests/support/pictures.hpp"
#include "tests/support/run_program.hpp"

namespace tessera {

class GoldenCommand : public testing::Test {
 protected:
  GoldenCommand() {
    write_scene("still.json", "#800000");
    write_scene("in side/it's.json", "#008000", R"("animation": {"frames": 9},)");
  }

  /// 20x10 pixels, with a square of 4x4 at 2,3.
  void write_scene(const std::string& name, const std::string& color, const std::string& more = "") const {
    folder.write("scenes/" + name, "{" + more + R"("image": {"width": 20, "height": 10}, "objects": [
        {"type": "quad", "space": "screen", "corners": [[2, 3], [6, 3], [6, 7], [2, 7]],
         "material": {"color": ")" + color +
                                       R"("}}]})");
  }

  /// `texture` is relative to the scene.
  void write_textured(const std::string& name, const std::string& texture,
                      const std::string& more = "") const {
    folder.write("scenes/" + name, "{" + more + R"("image": {"width": 8, "height": 8}, "objects": [
        {"type": "cube", "material": {"texture": {"file": ")" +
                                       texture + R"("}}}]})");
  }

  /// Returns the file's bytes.
  std::string write_texture(const std::string& name) const {
    write_image(folder / name, plain_image(2, 2, {1, 2, 3, 255}));
    return file_text(folder / name);
  }

  ProgramResult golden(const std::string& action, std::vector<std::string> words = {"scenes"}) const {
    words.insert(words.begin(), {"golden", action, "--golden", "golden"});
    return run_tessera(words, folder.path());
  }

  std::set<std::string> stored() const {
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder / "golden")) {
      if (!entry.is_directory()) names.insert(entry.path().lexically_relative(folder / "golden").string());
    }
    return names;
  }

  TempFolder folder;
};

}  // namespace tessera
