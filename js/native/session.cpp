#include "js/native/session.hpp"

#include "cli/messages.hpp"
#include "core/base/system/wasm/host.hpp"
#include "core/image/codecs.hpp"

namespace tessera::js {
namespace {

using Json = nlohmann::json;
using SceneFlags = std::vector<std::pair<std::string, std::string>>;

template <class Number>
std::vector<Number> taken_array(const Json& index) {
  if (index.is_null()) return {};
  std::vector<Number> numbers(host::call("arrayBytes", {index.get<int>()}) / sizeof(Number));
  host::call("takeArray", {index.get<int>(), std::span(numbers)});
  return numbers;
}

template <class Numbers>
std::int64_t given_array(const Numbers& numbers) {
  const std::int64_t index = host::call("giveArray", {std::span(numbers)});
  if (index < 0) throw std::bad_alloc();
  return index;
}

Image taken_picture(const Json& picture) {
  if (picture.contains("path")) return read_image(picture["path"].get<std::string>());
  Image image{picture["width"], picture["height"], taken_array<std::uint8_t>(picture["data"])};
  image.opaque = picture.value("opaque", false);
  image.render_revision = picture.value("revision", 0);
  require_whole(image);
  return image;
}

Json rendered(const SceneFile& loaded, const Json& request) {
  const auto report = [](double share) {
    if (host::call("progress", {share}) != 0) throw Error("", "the render was stopped");
  };
  const SceneFlags flags = request["flags"];
  const RenderedView view =
      (flags.empty() ? loaded : loaded.with_flags(flags))
          .render_view({request["frame"], request["camera"], request["passes"], report});
  Json passes = Json::object();
  if (const Image& color = view.color; color.width > 0) {
    passes["color"] = {{"width", color.width},
                       {"height", color.height},
                       {"data", given_array(color.rgba)},
                       {"opaque", color.opaque},
                       {"revision", color.render_revision}};
  }
  for (const auto& [name, pass] : view.passes)
    passes[name] = {{"width", pass.width},
                    {"height", pass.height},
                    {"channels", pass.channels},
                    {"data", given_array(pass.values)}};
  return passes;
}

Json encoded(const Json& request) {
  const Image image = taken_picture(request["picture"]);
  const ImageFormat format = required_image_format("picture." + request["format"].get<std::string>());
  check_size_for(format, image.width, image.height);
  std::string file;
  encode_image(image, format, file, 1,
               request.contains("quality") ? std::optional<int>(request["quality"]) : std::nullopt);
  return given_array(file);
}

Json compared(const Json& request) {
  const CompareResult result =
      compare(taken_picture(request["expected"]), taken_picture(request["actual"]),
              {request["tolerance"],
               request.contains("threshold") ? std::optional<double>(request["threshold"]) : std::nullopt,
               request["ignoreAntialiasing"]});
  // JSON writes an infinite PSNR as null.
  return {{"differentPixels", result.different_pixels},
          {"maxDifference", result.max_difference},
          {"psnr", result.psnr},
          {"sameSize", result.same_size}};
}

}  // namespace

Json Session::load(const Json& request) {
  SceneSource source{request["path"].get<std::string>(), request["text"], request["flags"]};
  for (const auto& [name, mesh] : request["meshes"].items()) {
    source.meshes[name] = {taken_array<double>(mesh["vertices"]),
                           taken_array<std::int64_t>(mesh["faces"]),
                           3,
                           taken_array<double>(mesh["normals"]),
                           taken_array<double>(mesh["uvs"]),
                           taken_array<double>(mesh["colors"])};
  }
  for (const auto& [name, picture] : request["textures"].items())
    source.textures[name] = taken_picture(picture);
  SceneOptions options{.threads = request["threads"], .on_warning = [this](const std::string& warning) {
                         const std::scoped_lock lock(mutex_);
                         warnings_.push_back(warning);
                       }};
  if (request.contains("assetRoot")) options.asset_root = request["assetRoot"].get<std::string>();
  const SceneFile scene = SceneFile::from_source(source, options);
  scenes_.emplace(request["scene"], scene);
  return {{"frames", scene.frames()}, {"fps", scene.fps()}, {"parts", scene.part_names()}};
}

Json Session::result_of(const Json& request) {
  const std::string what = request["what"];
  if (what == "load") return load(request);
  if (what == "encode") return encoded(request);
  if (what == "compare") return compared(request);
  if (what == "close") return scenes_.erase(request["scene"].get<int>());
  const SceneFile& scene = scenes_.at(request["scene"]);
  if (what == "bounds") return scene.bounds();
  if (what == "camera") return Json::parse(scene.camera(request["frame"]));
  return rendered(scene, request);
}

void Session::serve() {
  Json reply;
  try {
    reply["result"] = result_of(Json::parse(host::ask("request")));
  } catch (const std::exception& error) {
    reply = {{"error", cli::error_text(error)}};
  }
  reply["warnings"] = std::exchange(warnings_, {});
  // Messages may quote file names that are not UTF-8.
  host::call("reply", {reply.dump(-1, ' ', false, Json::error_handler_t::replace)});
}

}  // namespace tessera::js
