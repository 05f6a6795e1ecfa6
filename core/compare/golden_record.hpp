#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/compare/recorded_facts.hpp"
#include "core/math/box.hpp"
#include "tessera/image.hpp"

namespace tessera {

/// What a golden tells of itself, in a text chunk of its PNG.
struct GoldenRecord {
  /// Absolute here. The file holds the way from the golden's folder, so that a project can be moved.
  std::filesystem::path scene;
  /// The command-line words that changed the scene.
  std::vector<std::string> flags;
  /// Only of a model.
  std::optional<Box> bounds;
  /// Goldens of render revision 2 have none.
  std::optional<RecordedFacts> facts;
};

/// Where a picture in a golden folder came from, as far as it shows.
struct Provenance {
  std::optional<GoldenRecord> record;
  /// Also true of a golden from version 1.0, which has render revision 1 and neither a record nor a seal.
  bool is_golden = false;
};

/// A file that is missing or is no sound PNG shows nothing.
Provenance provenance_of(const std::filesystem::path& file);

void write_golden(const std::filesystem::path& file, const Image& image, const GoldenRecord& record);

/// Absolute, with no "." or ".." and no slash at the end. Links stay as they are.
std::filesystem::path plain_path(const std::filesystem::path& path);

}  // namespace tessera
