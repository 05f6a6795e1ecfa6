#include "core/scene/read/override.hpp"

#include <utility>

#include "core/scene/read/members.hpp"

namespace tessera {
namespace {

/// This names what stays, so that a new lobe is stripped with no change here.
void make_plain(Material& material) {
  Textures kept;
  for (const Slot slot : {Slot::kColor, Slot::kNormal, Slot::kOcclusion, Slot::kMatte}) {
    if (const Texture& texture = std::as_const(material.textures)[slot]) kept[slot] = texture;
  }
  material = {.color = material.color,
              .textures = std::move(kept),
              .is_plain_color = true,
              .is_from_model = material.is_from_model,
              .back_color = material.back_color,
              .mapping = material.mapping,
              .gaps = material.gaps,
              .cull = material.cull,
              .alpha = material.alpha,
              .cutoff = material.cutoff,
              .shading = material.shading,
              .normal_scale = material.normal_scale,
              .occlusion_strength = material.occlusion_strength,
              .draw = material.draw,
              .exact_outlines = material.exact_outlines,
              .line_color = material.line_color,
              .line_width = material.line_width,
              .point_size = material.point_size,
              .ball_radius = material.ball_radius};
}

/// Makes a change after all those so far: once if nothing is animated, and else at every frame.
template <class Change>
void change_last(MaterialTracks& material, bool is_animated, Change change) {
  if (is_animated || !material.changes.empty()) {
    material.changes.emplace_back(std::move(change));
  } else {
    change(material.fixed, 0);
  }
}

}  // namespace

void apply_override(const Fields& keys, bool on_screen, MaterialTracks& material) {
  // A screen quad is a backdrop or a caption, and no surface of the scene.
  if (!on_screen && keys["plain"].flag(false))
    change_last(material, false, [](Material& now, double /*frame*/) { make_plain(now); });
  if (!on_screen && keys["color"]) {
    const Track<Color> track = weighed_by_alpha(read_track(keys["color"], Color(1)));
    change_last(material, track.animated(), [track](Material& now, double frame) {
      now.color = track.at(frame) * Color(1, 1, 1, now.color.a);
    });
  }
  read_members(keys, material);
  show_colored_backs(keys, material.fixed);
}

void show_colored_backs(const Fields& keys, Material& material) {
  if (keys["back_color"] && !keys["cull"] && material.cull == Cull::kBack) material.cull = Cull::kNone;
}

}  // namespace tessera
