#include "core/scene/read/view.hpp"

#include <fmt/core.h>

#include "core/base/numbers.hpp"
#include "core/base/text.hpp"
#include "core/scene/read/values.hpp"

namespace tessera {
namespace {

void read_matrix(const Fields& keys, CameraTracks& camera) {
  const Node node = keys["matrix"];
  keys.refuse({"position", "look_at", "up", "rotate", "yaw", "pitch", "distance"},
              R"(to a camera with "matrix")");
  camera.has_opencv_axes = keys["axes"].choice(Axes::kOpengl) == Axes::kOpencv;
  const std::size_t faults = node.faults().count();
  const auto& matrix =
      camera.matrix.emplace(read_track(node, std::vector<double>(16), {Layout::kVector, 4, 4}));
  std::vector<double> frames{0};
  if (node.is(JsonKind::kObject) && matrix.animated()) frames = matrix.curves[0].frames;
  for (std::size_t i = 0; i < frames.size() && node.faults().count() == faults; ++i) {
    if (const std::string why = why_not_rigid(matrix.at(frames[i])); !why.empty())
      node.fail(fmt::format("the matrix{} is not a rigid pose",
                            matrix.animated() ? fmt::format(" of frame {}", frames[i]) : ""),
                why);
  }
}

void read_intrinsics(const Fields& keys, CameraTracks& camera) {
  keys.refuse({"fov", "shift"}, R"(to a camera with "intrinsics")");
  if (camera.orthographic || keys["model_camera"])
    keys.refuse({"intrinsics"}, "to an orthographic camera, or a model's");
  const Fields lens(keys["intrinsics"], sections::kIntrinsics);
  const Track<double> fx = read_track(lens["fx"], 1.0);
  camera.intrinsics = {fx, lens["fy"] ? read_track(lens["fy"], 1.0) : fx,
                       read_optional_track(lens["cx"], 0.0), read_optional_track(lens["cy"], 0.0),
                       read_optional_track(lens["size"], Vec2(1))};
}

/// The object that has this name or, without one, the first with cameras, or else the first with a model.
std::uint32_t find_model_object(const Node& name, const SceneData& scene) {
  std::uint32_t first = kNoIndex;
  for (std::uint32_t i = 0; i < scene.objects.size(); ++i) {
    const SceneObject& object = scene.objects[i];
    if (object.content == kNoIndex || !scene.contents[object.content].model) continue;
    if (name ? scene.name_of(i) == name.value().text()
             : !scene.contents[object.content].model->rest.cameras.empty()) {
      return i;
    }
    if (!name && first == kNoIndex) first = i;
  }
  return first;
}

/// By its own name, its index, or else its node's name.
std::optional<std::size_t> pick_camera(const Node& key, const std::vector<ModelCamera>& cameras) {
  std::vector<std::string_view> names;
  names.reserve(cameras.size());
  for (const ModelCamera& camera : cameras) names.push_back(camera.name);
  const std::string_view wanted = key.is(JsonKind::kString) ? key.value().text() : "";
  const bool is_index = parse_number<std::size_t>(wanted).value_or(cameras.size()) < cameras.size();
  if (!wanted.empty() && !is_index && std::find(names.begin(), names.end(), wanted) == names.end()) {
    for (std::size_t i = 0; i < cameras.size(); ++i) {
      if (cameras[i].node_name == wanted) return i;
    }
  }
  const std::optional<std::size_t> index = key.pick(names, "camera");
  if (index && !cameras[*index].node_name)
    key.fail(fmt::format("no node of the model's scene places camera {}", *index));
  return index;
}

void read_model_camera(const Fields& keys, const SceneData& scene, CameraTracks& camera) {
  keys.refuse({"position", "look_at", "up", "rotate", "yaw", "pitch", "distance", "projection", "matrix"},
              "to a model's camera");
  const std::string_view name = keys["model"].text();
  camera.model_object = find_model_object(keys["model"], scene);
  if (camera.model_object == kNoIndex) {
    if (keys["model"]) return keys["model"].fail("no mesh from a file is named " + in_quotes(name));
    return keys["model_camera"].fail("no object is a mesh from a file, so there is no such camera");
  }
  const Pose& pose = scene.contents[scene.objects[camera.model_object].content].model->rest;
  if (pose.parts.empty()) return;
  const std::optional<std::size_t> index = pick_camera(keys["model_camera"], pose.cameras);
  camera.model_camera = index.value_or(0);
  camera.orthographic = index && pose.cameras[*index].orthographic;
}

}  // namespace

std::string why_not_rigid(std::span<const double> rows) {
  constexpr double kRounding = 2e-3;
  const Mat3 turn =
      glm::transpose(Mat3(rows[0], rows[1], rows[2], rows[4], rows[5], rows[6], rows[8], rows[9], rows[10]));
  if (glm::distance(Vec4(rows[12], rows[13], rows[14], rows[15]), Vec4(0, 0, 0, 1)) > kRounding)
    return "its last row is not [0, 0, 0, 1]; it may be transposed, or be a projection";
  for (int c = 0; c < 3; ++c) {
    if (std::abs(glm::length(turn[c]) - 1) > kRounding)
      return fmt::format("it scales: column {} has a length of {:.5g}", c, glm::length(turn[c]));
  }
  for (int c = 0; c < 3; ++c) {
    if (std::abs(glm::dot(turn[c], turn[(c + 1) % 3])) > kRounding)
      return fmt::format("it shears: columns {} and {} are not at right angles", c, (c + 1) % 3);
  }
  return glm::determinant(turn) < 0 ? R"(it mirrors; between OpenGL's axes and OpenCV's, both Y and Z flip)"
                                    : "";
}

CameraTracks read_camera(const Node& node, const SceneData& scene) {
  const Fields keys(node, sections::kCamera);
  CameraTracks camera{
      .position = read_optional_track(keys["position"], Vec3(0, 0, 1)),
      .look_at = read_optional_track(keys["look_at"], Vec3(0)),
      .up = read_optional_track(keys["up"], Vec3(0, 1, 0)),
      .rotate = read_optional_track(keys["rotate"], Vec3(0)),
      .yaw = read_optional_track(keys["yaw"], 0.0),
      .pitch = read_optional_track(keys["pitch"], 0.0),
      .distance = read_optional_track(keys["distance"], 1.0),
      .orthographic = keys["projection"].choice(Projection::kPerspective) == Projection::kOrthographic,
      .fov = read_optional_track(keys["fov"], 1.0),
      .height = read_optional_track(keys["height"], 1.0),
      .near = read_optional_track(keys["near"], 1.0),
      .far = read_optional_track(keys["far"], 1.0),
      .shift = read_track(keys["shift"], Vec2(0)),
      .shutter = read_track(keys["shutter"], 0.0),
      .aperture = read_track(keys["aperture"], 0.0),
      .focus = read_optional_track(keys["focus"], 1.0)};
  if (keys["fill"]) camera.fill = keys["fill"].number(1);
  if (keys["baseline"]) camera.baseline = keys["baseline"].number(0);
  if (camera.fill.value_or(0) + camera.baseline.value_or(0) > 1 + 1e-9)
    keys["baseline"].fail(R"("fill" and "baseline" add up to more than 1)",
                          "a tall object would not fit the picture");
  camera.picture_aspect = scene.image.width * scene.image.pixel_aspect / scene.image.height;
  camera.layout = Vec2(scene.image.width, scene.image.height) / scene.screen_scale;
  const Place file = scene.document.sources().place(0);
  camera.place = node ? node.faults().place_of(node.value()).text() : file.source;

  if (keys["model_camera"]) {
    read_model_camera(keys, scene, camera);
  } else if (keys["matrix"]) {
    read_matrix(keys, camera);
  } else if (camera.rotate) {
    keys.refuse({"look_at", "up", "yaw", "pitch", "distance"}, "to a camera with \"rotate\"");
  } else if (camera.position) {
    keys.refuse({"yaw", "pitch", "distance"}, "to a camera with \"position\"");
  }
  if (keys["intrinsics"]) read_intrinsics(keys, camera);
  if (!keys["matrix"]) keys.refuse({"axes"}, "without \"matrix\"");
  if (!keys["model_camera"]) keys.refuse({"model"}, "without \"model_camera\"");
  if (!camera.orthographic) keys.refuse({"height"}, "to a perspective camera");
  if (camera.orthographic && camera.fov) keys["fov"].warn("\"fov\" has no effect on an orthographic camera");
  if (camera.focus && !keys["aperture"]) keys["focus"].warn(R"("focus" has no effect without "aperture")");
  for (std::optional<Track<double>>* plane : {&camera.near, &camera.far}) {
    if (!*plane || camera.orthographic) continue;
    for (Curve& curve : (*plane)->curves) curve.range = {.low = 0, .excludes_low = true};
    const std::vector<double> values =
        (*plane)->animated() ? (*plane)->curves[0].values : std::vector{(*plane)->rest};
    if (*std::min_element(values.begin(), values.end()) > 0) continue;
    keys[plane == &camera.near ? "near" : "far"].fail("a perspective camera's near and far must be above 0");
  }
  return camera;
}

}  // namespace tessera
