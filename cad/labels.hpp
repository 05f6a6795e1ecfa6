#pragma once

#include <TDF_Label.hxx>

#include "cad/model.hpp"

namespace tessera::cad {

/// Empty if the label has no real name.
std::string name_of(const TDF_Label& label);
std::optional<Color> color_of(const TDF_Label& label);
bool is_hidden(const TDF_Label& label);

/// The shape of a label that is no assembly, with the colours of its pieces.
struct Contents {
  std::vector<Body> solids;
  /// The faces that belong to no solid.
  std::vector<Face> loose;
  bool has_curves = false;
  bool has_hidden = false;
};

Contents contents_of(const TDF_Label& label);

}  // namespace tessera::cad
