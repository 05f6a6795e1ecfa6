#pragma once

#include <map>
#include <string>
#include <string_view>

#include "core/mesh/facts.hpp"
#include "core/scene/scene.hpp"

namespace tessera {

/// What a golden's record holds of the models in its scene, each at rest and in its own space.
struct RecordedFacts {
  Facts whole;
  /// Parts of one name are summed. Empty if there are too many names.
  std::map<std::string, std::pair<std::int64_t, Facts>> parts;
  /// Sums of waves over how far each shell reaches in several directions. They tell when a small one has
  /// moved, or a symmetric one has turned, which leaves the moments of the whole as they were.
  Vec4 shell_places{0};
  /// Of STEP and IGES files.
  std::string meshers;
  double tolerance = 0;
};

/// Nothing if the scene has no model.
std::optional<RecordedFacts> facts_to_record(const Scene& scene);

/// Numbers with spaces between.
std::string facts_as_text(const Facts& facts);
std::optional<Facts> read_facts(std::istream& text);

/// In words. Empty if nothing has changed by more than rounding does.
std::string describe_change(const RecordedFacts& stored, const RecordedFacts& now);

}  // namespace tessera
