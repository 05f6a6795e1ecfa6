#include "core/scene/read/decals.hpp"

#include <fmt/format.h>

#include "core/base/limits.hpp"
#include "core/mesh/decals.hpp"
#include "core/scene/read/inline_geometry.hpp"
#include "core/scene/read/values.hpp"

namespace tessera {
namespace {

/// A model is Z-up if its format usually is, or if it is stood up as such a one.
Vec3 up_of(const Fields& object) {
  if (!object["file"]) return {0, 1, 0};
  const ModelFormat* format = model_format_of(object["file"].value().text());
  const Node turn = object["rotate"];
  const bool is_stood_up = turn.size() == 3 && turn[0].is(JsonKind::kNumber) && turn[0].value().number == -90;
  return is_stood_up || (format != nullptr && format->is_z_up) ? Vec3(0, 0, 1) : Vec3(0, 1, 0);
}

void read_cylinder(const Node& node, Vec3 up, Decal& decal) {
  const Fields keys(node, sections::kCylinder);
  CylinderTracks cylinder{.axis = {up},
                          .yaw = read_track(keys["yaw"], Cylinder().yaw),
                          .angle = read_track(keys["angle"], Cylinder().angle),
                          .top = read_optional_track(keys["top"], 1.0),
                          .bottom = read_optional_track(keys["bottom"], 0.0),
                          .centre = read_optional_track(keys["centre"], Vec3(0))};
  if (!keys["axis"].is(JsonKind::kString)) {
    cylinder.axis = read_track(keys["axis"], up);
  } else {
    cylinder.axis = {Mat3(1)[keys["axis"].choice(1)]};
  }
  if (cylinder.axis.rest == Vec3(0)) keys["axis"].fail("the axis is zero, which is no direction");
  const auto moves = [](const auto& track) { return track && track->animated(); };
  decal.is_animated = cylinder.axis.animated() || cylinder.yaw.animated() || cylinder.angle.animated() ||
                      moves(cylinder.top) || moves(cylinder.bottom) || moves(cylinder.centre);
  if (!decal.is_animated && cylinder.top && cylinder.bottom && !(cylinder.top->rest > cylinder.bottom->rest))
    keys["top"].fail(R"("top" must lie above "bottom")", "both are places along the axis");
  decal.place = std::move(cylinder);
}

}  // namespace

std::vector<Decal> read_decals(const Fields& object, MaterialReader& materials) {
  const Node list = object["decals"];
  std::vector<Decal> decals;
  if (!list.expect(JsonKind::kList, "a list of decals")) return decals;
  if (list.size() > limits::kDecals) {
    list.fail(fmt::format("the object has {} decals", list.size()),
              fmt::format("the limit is {}", limits::kDecals));
    return decals;
  }
  for (std::size_t i = 0; i < list.size(); ++i) {
    const Fields keys(list[i], sections::kDecal);
    Decal& decal = decals.emplace_back(
        Decal{.material = materials.use(materials.read_decal(keys)), .source = &list[i].value()});
    if (keys["frame"]) {
      keys.refuse({"cylinder"}, R"(with "frame")");
      decal.is_animated =
          decal.place.emplace<TextureFrameTracks>(read_texture_frame(keys["frame"])).animated();
    } else if (keys["cylinder"]) {
      read_cylinder(keys["cylinder"], up_of(object), decal);
    } else if (list[i].is(JsonKind::kObject)) {
      list[i].fail(R"(a decal needs "frame" or "cylinder")");
    }
  }
  return decals;
}

}  // namespace tessera
