#pragma once

#include <filesystem>
#include <optional>

#include "core/base/warnings.hpp"
#include "core/compare/picture_sets.hpp"
#include "core/scene/options/flags.hpp"

namespace tessera {

struct ModelComparison {
  std::filesystem::path old_file, new_file;
  /// By default a hundred-thousandth of the size, plus the tolerance of meshing.
  std::optional<double> distance;
  /// For both. The size and the angles are those of the pictures.
  LoadOptions load;
  Warnings::Listener on_warning;
};

/// In the files' own axes and lengths. Throws an `Error` if either cannot be read.
Outcome compare_models(const ModelComparison& request, const CompareSettings& settings);

}  // namespace tessera
