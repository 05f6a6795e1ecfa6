#pragma once

#include "core/scene/framing/subject.hpp"

namespace tessera {

/// Makes room for the shadow, if a ground ever shows: adds the subject's outline from above, grown all round
/// and laid on the ground. `anchor` is that of `gather_subject`, and the subject is not empty.
void add_footprint(Subject& subject, const SceneData& scene, const Track<Vec3>& anchor);

}  // namespace tessera
