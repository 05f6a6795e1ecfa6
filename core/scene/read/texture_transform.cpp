#include "core/scene/read/texture_transform.hpp"

#include "core/scene/read/values.hpp"

namespace tessera {

TextureTransform TextureTransform::read(const Fields& texture) {
  TextureTransform transform{.rotate = read_optional_track(texture["rotate"], 0.0),
                             .offset = read_optional_track(texture["offset"], Vec2(0))};
  if (texture["scale"]) transform.scale = read_track(texture["scale"], Vec2(1), {Layout::kFactors, 2});
  return transform;
}

void TextureTransform::apply_to(Slot slot, MaterialTracks& material) const {
  if (empty()) return;
  const Mat3 old = material.fixed.textures[slot].uv_transform;
  const double width = glm::length(old[0]);
  const Vec2 old_scale(width, width > 0 ? glm::determinant(old) / width : glm::length(old[1]));
  const auto change = [*this, slot, old_scale, old_turn = exact::atan2_degrees(-old[0].y, old[0].x),
                       old_offset = Vec2(old[2])](Material& now, double frame) {
    now.textures[slot].uv_transform =
        texture_transform(value_at(scale, frame, old_scale), value_at(rotate, frame, old_turn),
                          value_at(offset, frame, old_offset));
  };
  change(material.fixed, 0);
  if ((scale && scale->animated()) || (rotate && rotate->animated()) || (offset && offset->animated()))
    material.changes.emplace_back(change);
}

}  // namespace tessera
