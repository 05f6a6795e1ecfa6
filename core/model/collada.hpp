#pragma once

#include "core/model/model.hpp"

namespace tessera {

/// Gives the materials that assimp made of a COLLADA file the cut-outs and the opacity that its effects
/// state.
void mend_collada_opacity(Model& model, const std::filesystem::path& path, std::string_view text,
                          Assets& assets);

}  // namespace tessera
