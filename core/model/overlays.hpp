#pragma once

#include "core/model/model.hpp"

namespace tessera {

/// Lifts a little each blended or cut-out part that lies exactly on another's faces, as a label does. Which
/// of the two showed would otherwise be a matter of rounding.
void lift_overlays(Model& model);

/// Of faces that lie back to back in two materials, only the one that is turned to the eye is to be drawn.
void cull_doubled_faces(Model& model);

}  // namespace tessera
