#pragma once

#include <optional>
#include <string>

#include "core/scene/options/flags.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

struct SectionPlace {
  int axis = 0;
  /// A coordinate, or a share of the way from the lowest to the highest.
  double place = 0;
  bool is_share = false;
  Vec3 normal{0};
};

/// Takes the value of `--section`. Throws an `Error`.
SectionPlace parse_section(const std::string& typed);

/// `--section`. A percentage can become a number only once the objects have been read.
class SectionOption {
 public:
  /// Writes the section into the document: that of the one object of a model file, or else the scene's own.
  SectionOption(JsonDocument& document, const LoadOptions& options, bool is_model);

  /// Once the fits are settled.
  void settle(SceneData& scene, Warnings& warnings) const;

 private:
  void set_point(JsonDocument& document, Vec3 point) const;

  bool is_model_;
  std::string flag_, pointer_;
  SectionPlace section_;
};

}  // namespace tessera
