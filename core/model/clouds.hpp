#pragma once

#include <filesystem>

#include "core/base/warnings.hpp"
#include "core/world/mesh.hpp"

namespace tessera {

/// Sets the `bulk` of a mesh of points alone, if a few of them lie far from the rest.
void find_bulk(Mesh& mesh);

/// Scanners and exporters write NaN where they found nothing. `what` is in the plural, such as "normals".
void warn_of_nan(Warnings& warnings, const std::filesystem::path& file, std::string_view what);

}  // namespace tessera
