#include "core/batch/transforms_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/json/writer.hpp"
#include "core/math/elementary.hpp"
#include "core/scene/options/cameras_file.hpp"

namespace tessera {
namespace {

std::string lens_text(const Pinhole& lens) {
  return fmt::format(R"("camera_angle_x": {}, "fl_x": {}, "fl_y": {}, "cx": {}, "cy": {}, "w": {}, "h": {},)",
                     2 * exact::atan2_degrees(lens.size.x / 2, lens.focal.x) / kDegreesPerRadian,
                     lens.focal.x, lens.focal.y, lens.centre.x, lens.centre.y, lens.size.x, lens.size.y);
}

std::string matrix_text(const Camera& camera) {
  std::string text = "[";
  for (int row = 0; row < 3; ++row)
    text += fmt::format("[{}, {}, {}, {}], ", camera.axes[0][row], camera.axes[1][row], camera.axes[2][row],
                        camera.eye[row]);
  return text + "[0, 0, 0, 1]]";
}

Pinhole pinhole_of(const CameraRecord& record) {
  const Camera& camera = record.camera;
  const Vec2 size(record.image.width, record.image.height);
  return {size, size.y / camera.span * Vec2(camera.stretch / record.image.pixel_aspect, 1),
          size * Vec2(0.5 + camera.shift.x, 0.5 - camera.shift.y)};
}

}  // namespace

std::string transforms_text(std::span<const CameraRecord> records) {
  // nerfstudio takes a lens at the top for every frame's, so it stands there only if it is.
  const auto is_like_first = [&](const CameraRecord& record) {
    return pinhole_of(record) == pinhole_of(records[0]);
  };
  std::string text = R"({"camera_model": "OPENCV",)";
  if (std::ranges::all_of(records, is_like_first)) text += "\n " + lens_text(pinhole_of(records[0]));
  text += "\n \"frames\": [";
  for (const CameraRecord& record : records) {
    text += &record == records.data() ? "\n  {" : ",\n  {";
    for (const auto& [key, file] : record.files)
      text += fmt::format("\"{}\": {}, ", key, json_string_literal(file));
    text += "\n   " + lens_text(pinhole_of(record)) +
            "\n   \"transform_matrix\": " + matrix_text(record.camera) + "}";
  }
  return text + "]}\n";
}

std::string camera_keys(const CameraRecord& record) {
  const Camera& camera = record.camera;
  const Pinhole lens = pinhole_of(record);
  return fmt::format(R"({{"matrix": {}, {}}})", matrix_text(camera),
                     camera.orthographic
                         ? fmt::format(R"("projection": "orthographic", "height": {}, "shift": [{}, {}])",
                                       camera.span, camera.shift.x, camera.shift.y)
                         : fmt::format(R"("intrinsics": {{"fx": {}, "fy": {}, "cx": {}, "cy": {}}})",
                                       lens.focal.x, lens.focal.y, lens.centre.x, lens.centre.y));
}

}  // namespace tessera
