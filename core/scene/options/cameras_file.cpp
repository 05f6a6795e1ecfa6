#include "core/scene/options/cameras_file.hpp"

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <numbers>

#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/json/parser.hpp"
#include "core/json/writer.hpp"
#include "core/math/elementary.hpp"
#include "core/scene/options/options.hpp"
#include "core/scene/options/view_options.hpp"
#include "core/scene/read/view.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

class TransformsReader {
 public:
  TransformsReader(const std::filesystem::path& path, Assets& assets) : path_(path), assets_(assets) {
    std::error_code missing;
    if (const auto size = std::filesystem::file_size(path, missing); !missing)
      check_scene_file_size(path_text(path), size);
    try {
      file_.parse_file(path_text(path), assets.read(path).view);
    } catch (const JsonSyntaxError& error) {
      throw Error(file_.sources().place(error.offset).text(), error.what());
    }
  }

  std::span<const JsonValue> frames() const {
    const JsonValue* list = file_.root().find("frames");
    if (list == nullptr || list->kind != JsonKind::kList || list->size == 0 || list->size > limits::kFrames)
      fail(file_.root(), fmt::format(R"(expected "frames", a list of 1 to {} cameras)", limits::kFrames));
    return list->items();
  }

  /// Under every key such as "file_path" or "mask_path".
  void note_files_of(const JsonValue& frame) const {
    const std::vector<std::filesystem::path> photos = files_named(frame.find("file_path"));
    for (std::size_t i = 0; frame.kind == JsonKind::kObject && i < frame.size; i += 2) {
      const std::string_view key = frame.children[i].text();
      if (!key.ends_with("_path")) continue;
      // A pass has no mark of its own.
      for (const std::filesystem::path& file : files_named(&frame.children[i + 1]))
        assets_.sources()->add_dataset_file(
            {file, key == "depth_file_path" && !photos.empty() ? photos[0] : file});
    }
  }

  std::string matrix_of(const JsonValue& frame) const {
    const JsonValue* matrix = frame.find("transform_matrix");
    if (matrix == nullptr) fail(frame, R"(the frame has no "transform_matrix")");
    const auto is_row = [](const JsonValue& row) {
      return row.kind == JsonKind::kList && row.size == 4 &&
             std::ranges::all_of(row.items(), [](const JsonValue& x) { return x.kind == JsonKind::kNumber; });
    };
    if (matrix->size < 3 || matrix->size > 4 || matrix->kind != JsonKind::kList ||
        !std::ranges::all_of(matrix->items(), is_row))
      fail(*matrix, "expected four rows of four numbers");
    std::array<double, 16> rows{};
    rows.back() = 1;
    for (std::size_t i = 0; i < 4 * matrix->items().size(); ++i)
      rows[i] = matrix->children[i / 4].children[i % 4].number;
    if (const std::string why = why_not_rigid(rows); !why.empty())
      fail(*matrix, "the matrix is not a rigid pose: " + why);
    const auto row = [&](std::size_t i) { return fmt::join(&rows[4 * i], &rows[4 * i] + 4, ", "); };
    return fmt::format("[[{}], [{}], [{}], [{}]]", row(0), row(1), row(2), row(3));
  }

  /// `picture` is the size if the file gives none.
  Pinhole lens_of(const JsonValue& frame, Vec2 picture) const {
    const auto number = [&](std::string_view key, double low = -1e18,
                            double high = 1e18) -> std::optional<double> {
      const JsonValue* value = find(frame, key);
      if (value == nullptr) return {};
      if (value->kind != JsonKind::kNumber || !(value->number > low && value->number <= high))
        fail(*value, fmt::format("\"{}\" must be a number above {} and at most {}", key, low, high));
      return value->number;
    };
    Pinhole lens{glm::round(Vec2(number("w", 0.5, limits::kImageSide).value_or(picture.x),
                                 number("h", 0.5, limits::kImageSide).value_or(picture.y)))};
    const auto focal = [&](int axis) -> std::optional<double> {
      const char* length_key = axis == 0 ? "fl_x" : "fl_y";
      const char* angle_key = axis == 0 ? "camera_angle_x" : "camera_angle_y";
      // A frame's own angle comes before a shared length.
      if (frame.find(length_key) != nullptr || frame.find(angle_key) == nullptr) {
        if (const auto given = number(length_key, 0)) return given;
      }
      const auto angle = number(angle_key, 0, 3.14);
      if (!angle) return {};
      return lens.size[axis] / 2 / exact::tan_degrees(*angle * kDegreesPerRadian / 2);
    };
    const std::optional<double> fx = focal(0), fy = focal(1);
    if (!fx && !fy) fail(frame, R"(the camera has neither "fl_x" nor "camera_angle_x")");
    lens.focal = {fx.value_or(fy.value_or(0)), fy.value_or(fx.value_or(0))};
    lens.centre = {number("cx").value_or(lens.size.x / 2), number("cy").value_or(lens.size.y / 2)};

    refuse_other_lenses(frame);
    const JsonValue* list = find(frame, "distortion_params");
    const auto is_zero = [&](const char* key) { return number(key).value_or(0) == 0; };
    if (!std::ranges::all_of(std::array{"k1", "k2", "k3", "k4", "p1", "p2"}, is_zero) ||
        (list != nullptr && std::ranges::any_of(list->items(), [](const JsonValue& item) {
           return item.kind == JsonKind::kNumber && item.number != 0;
         })))
      assets_.warnings().add(path_text(path_),
                             "lens distortion is not rendered; the pictures are those of a pinhole camera");
    return lens;
  }

 private:
  /// By the names of nerfstudio and COLMAP, and the flags of Instant NGP.
  void refuse_other_lenses(const JsonValue& frame) const {
    constexpr std::array<std::string_view, 8> kPinholes{"",       "PERSPECTIVE", "PINHOLE", "SIMPLE_PINHOLE",
                                                        "OPENCV", "FULL_OPENCV", "RADIAL",  "SIMPLE_RADIAL"};
    const JsonValue* other = find(frame, "camera_model");
    if (other != nullptr && std::ranges::any_of(kPinholes, [&](std::string_view name) {
          return same_choice(other->text(), name);
        }))
      other = nullptr;
    for (const char* key : {"is_fisheye", "latlong", "equirectangular", "orthographic", "ftheta_p0"}) {
      const JsonValue* flag = find(frame, key);
      if (flag != nullptr && flag->kind != JsonKind::kNull && (flag->number != 0 || key[0] == 'f'))
        other = flag;
    }
    if (other != nullptr) fail(*other, "only pinhole cameras can be rendered");
  }

  /// They are not read, so the asset root does not apply. NeRF's own datasets leave the extension out.
  std::vector<std::filesystem::path> files_named(const JsonValue* name) const {
    if (name == nullptr || name->text().empty()) return {};
    const std::filesystem::path file =
        path_.parent_path() / replace_all(std::string(name->text()), "\\", "/");
    if (std::error_code missing; std::filesystem::exists(file, missing)) return {file};
    std::vector<std::filesystem::path> files;
    for (const std::string& found :
         assets_.folders().names_starting(file.parent_path(), path_text(file.filename()) + "."))
      files.push_back(file.parent_path() / found);
    return files;
  }

  const JsonValue* find(const JsonValue& frame, std::string_view key) const {
    return frame.find(key) != nullptr ? frame.find(key) : file_.root().find(key);
  }

  [[noreturn]] void fail(const JsonValue& where, const std::string& cause) const {
    throw Error(file_.sources().place(where.offset).text(), cause);
  }

  std::filesystem::path path_;
  Assets& assets_;
  JsonDocument file_;
};

/// One value if they are all the same.
std::string stepping_keys(const std::vector<std::string>& values) {
  if (std::ranges::count(values, values[0]) == std::ssize(values)) return values[0];
  std::string text = R"({"ease": "step", "keys": [)";
  for (std::size_t i = 0; i < values.size(); ++i) text += fmt::format("\n[{}, {}],", i, values[i]);
  return text + "]}";
}

Vec2 size_in(const JsonDocument& document, bool of_layout) {
  Vec2 size(ImageSettings().width, ImageSettings().height);
  const JsonValue* image = document.root().find("image");
  const JsonValue* layout = image != nullptr && of_layout ? image->find("layout_size") : nullptr;
  for (int axis = 0; axis < 2 && image != nullptr; ++axis) {
    const JsonValue* given = layout != nullptr && layout->items().size() == 2
                                 ? &layout->children[axis]
                                 : image->find(axis == 0 ? "width" : "height");
    if (given != nullptr && given->kind == JsonKind::kNumber && given->number >= 1)
      size[axis] = given->number;
  }
  return size;
}

}  // namespace

std::vector<std::string> apply_cameras_file(JsonDocument& document, const LoadOptions& options,
                                            Assets& assets) {
  if (!options.cameras || document.root().kind != JsonKind::kObject) return {};
  const std::string flag = as_typed("--cameras", *options.cameras);
  const TransformsReader reader(*options.cameras, assets);
  std::vector<std::string> matrices, names;
  std::vector<Pinhole> lenses;
  for (const JsonValue& frame : reader.frames()) {
    reader.note_files_of(frame);
    const std::filesystem::path photo = replace_all(
        std::string(frame.find("file_path") != nullptr ? frame.find("file_path")->text() : ""), "\\", "/");
    const std::string stem = path_text(photo.stem());
    names.push_back(stem.find_first_not_of('.') == std::string::npos ? fmt::format("{:04}", names.size())
                                                                     : stem);
    matrices.push_back(reader.matrix_of(frame));
    lenses.push_back(reader.lens_of(frame, size_in(document, false)));
  }
  const Vec2 first = lenses[0].size;
  if (!options.size && first != size_in(document, false))
    apply_size(document, fmt::format("{}x{}", first.x, first.y), true);

  for (const std::string_view key : placing_keys()) document.erase(flag, "/camera", key);
  for (const char* key : {"fov", "shift", "projection", "height", "intrinsics"})
    document.erase(flag, "/camera", key);
  document.set(flag, "/camera/matrix", stepping_keys(matrices));
  // With --size, each camera is scaled to it. Otherwise each keeps its own.
  const bool sizes_differ =
      !options.size && std::ranges::count(lenses, first, &Pinhole::size) < std::ssize(lenses);
  const Vec2 layout = size_in(document, true);
  const auto set_lens = [&](const char* key, const auto& text_of) {
    std::vector<std::string> values;
    values.reserve(lenses.size());
    for (const Pinhole& lens : lenses)
      values.push_back(text_of(lens, layout / (sizes_differ ? first : lens.size)));
    document.set(flag, fmt::format("/camera/intrinsics/{}", key), stepping_keys(values));
  };
  for (const int axis : {0, 1}) {
    set_lens(axis == 0 ? "fx" : "fy",
             [&](const Pinhole& lens, Vec2 scale) { return fmt::format("{}", (lens.focal * scale)[axis]); });
    set_lens(axis == 0 ? "cx" : "cy",
             [&](const Pinhole& lens, Vec2 scale) { return fmt::format("{}", (lens.centre * scale)[axis]); });
  }
  if (sizes_differ)
    set_lens("size", [](const Pinhole& lens, Vec2 scale) {
      return fmt::format("[{}, {}]", lens.size.x * scale.x, lens.size.y * scale.y);
    });
  document.set(flag, "/animation/frames", std::to_string(lenses.size()));
  document.set_text(flag, "/golden/frames", fmt::format("0-{}", lenses.size() - 1));
  return names;
}

}  // namespace tessera
