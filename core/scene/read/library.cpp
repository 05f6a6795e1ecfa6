#include "core/scene/read/library.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include "core/base/limits.hpp"
#include "core/base/numbered_files.hpp"
#include "core/base/text.hpp"
#include "core/image/codecs.hpp"
#include "core/image/panorama.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// Notes another reader's `Error` as a fault of the key that named the file.
void fail_because(const Node& file, std::string message) {
  constexpr std::string_view kLabel = "error: ";
  if (const std::size_t at = message.find(kLabel); at != std::string::npos) message.erase(at, kLabel.size());
  file.fail("cannot use " + in_quotes(file.value().text()), message);
}

/// The same for every spelling of a file's path, so far as its folder decides what the file's own names mean.
std::filesystem::path settled_path(const std::filesystem::path& path) {
  std::error_code failure;
  const std::filesystem::path whole = std::filesystem::absolute(path, failure);
  const std::filesystem::path folder = std::filesystem::weakly_canonical(whole.parent_path(), failure);
  return failure ? path : folder / whole.filename();
}

std::string advise_extracting_frames(const std::filesystem::path& video, const std::filesystem::path& scene) {
  // The dot keeps ffmpeg from taking a name for a flag or a protocol.
  const std::filesystem::path input = video.is_absolute() || *video.begin() == "." ? video : "." / video;
  const std::filesystem::path folder = input.parent_path() / (video.stem().string() + "-frames");
  const std::string pattern = replace_all(folder.string(), "%", "%%");
  const std::filesystem::path from_scene =
      settled_path(folder).lexically_proximate(settled_path(scene).parent_path());
  return fmt::format(
      R"(a video is not read; extract its frames with `mkdir -p {} && ffmpeg -i {} {}`, and use "{}")",
      shell_word(folder.string()), shell_word(input.string()), shell_word(pattern + "/%04d.png"),
      (from_scene / "####.png").string());
}

SharedPicture load_still(const std::filesystem::path& path, const std::filesystem::path& scene,
                         SimdLevel level) try {
  return load_picture(path, level);
} catch (const Error&) {
  // Only now, because pictures are told by their content, whatever their names.
  if (!has_video_extension(path)) throw;
  throw Error(path.string(), advise_extracting_frames(path, scene));
}

}  // namespace

std::optional<std::filesystem::path> Library::find(const Node& file) {
  if (!file.expect(JsonKind::kString, "a file name")) return {};
  try {
    if (std::optional<std::filesystem::path> path = assets_.find(scene_file_, file.text())) {
      assets_.claim(*path);
      paths_[std::string(file.text())] = settled_path(*path).string();
      return path;
    }
    const std::filesystem::path meant = scene_file_.parent_path() / file.text();
    if (std::error_code missing; !file.text().empty() && std::filesystem::is_directory(meant, missing)) {
      file.fail("cannot use " + in_quotes(file.text()), "it is a folder; name a file in it");
    } else {
      file.fail("cannot find the file " + in_quotes(file.text()), "there is no " + in_quotes(meant.string()));
    }
  } catch (const Error& error) {
    fail_because(file, error.what());
  }
  return {};
}

std::shared_ptr<const PictureSource> Library::request_picture(const Node& file, const Node& first) {
  std::string name(file.value().text());
  if (supplied_ != nullptr && supplied_->pictures.contains(name))
    return std::make_shared<const PictureSource>(PictureSource{supplied_->pictures.at(name)});
  std::replace(name.begin(), name.end(), '\\', '/');
  const std::filesystem::path pattern = scene_file_.parent_path() / name;
  bool is_pattern = name.find_first_of("#%") != std::string::npos && name.find("://") == std::string::npos;
  try {
    // This also refuses a folder outside the asset root, before it is listed.
    is_pattern = is_pattern && !assets_.find(scene_file_, name);
  } catch (const Error& error) {
    fail_because(file, error.what());
    return nullptr;
  }
  if (is_pattern) {
    std::map<int, std::filesystem::path> files = find_numbered_files(pattern, assets_.folders());
    if (listed_.insert(pattern).second)
      assets_.sources()->add_search(
          [pattern, files](FolderIndex& now) { return find_numbered_files(pattern, now) != files; });
    if (!files.empty()) {
      paths_[std::string(file.text())] = settled_path(pattern).string();
      return request_sequence(file, first, std::move(files));
    }
  }

  const std::optional<std::filesystem::path> path = find(file);
  if (!path) return nullptr;
  if (first) first.fail("\"first\" applies only to an image sequence", "put #### in the file's name");
  std::shared_ptr<PictureSource>& source = pictures_["file " + paths_[std::string(file.text())]];
  if (!source) {
    source = std::make_shared<PictureSource>();
    jobs_.push_back(
        {file, [this, source, path] { source->still = load_still(*path, scene_file_, assets_.simd()); }});
  }
  return source;
}

std::shared_ptr<const PictureSource> Library::request_sequence(const Node& file, const Node& first,
                                                               std::map<int, std::filesystem::path> files) {
  const int start = first.whole(files.begin()->first);
  std::shared_ptr<PictureSource>& source =
      pictures_[fmt::format("from {} {}", start, paths_[std::string(file.text())])];
  if (source) return source;
  try {
    for (const auto& [number, path] : files) {
      if (number >= start || !files.contains(start)) assets_.claim(path);
    }
  } catch (const Error& error) {
    fail_because(file, error.what());
    return nullptr;
  }
  if (!files.contains(start)) {
    first.fail(fmt::format("the sequence has no picture {}", start),
               fmt::format("its numbers run from {} to {}", files.begin()->first, files.rbegin()->first));
    return nullptr;
  }
  files.erase(files.begin(), files.find(start));
  int missing = start;
  while (missing < files.rbegin()->first && files.contains(missing)) ++missing;
  if (!files.contains(missing)) {
    file.warn(fmt::format("the sequence {} lacks picture {}; the one before holds", in_quotes(file.text()),
                          missing));
  }
  source = std::make_shared<PictureSource>();
  source->sequence =
      std::make_shared<const ImageSequence>(std::move(files), assets_.sources(), assets_.simd());
  jobs_.push_back({file, [source] { source->sequence->at(0); }});
  return source;
}

std::shared_ptr<const PictureSource> Library::request_checker(const Node& checker, int cells,
                                                              const std::array<Color, 2>& colors) {
  std::string key = "checker ";
  append_fingerprint(key, checker.value());
  std::shared_ptr<PictureSource>& source = pictures_[key];
  if (source) return source;
  source = std::make_shared<PictureSource>();
  const bool had_room = checker_texels_ <= limits::kImagePixels;
  checker_texels_ += std::int64_t{checker_side(cells)} * checker_side(cells);
  if (had_room && checker_texels_ > limits::kImagePixels) {
    checker.fail("the scene has too many different checkers",
                 fmt::format("the limit is {} texels in all", limits::kImagePixels));
  }
  // A checker cannot fail, so a scene that is refused anyway need not make it.
  jobs_.push_back({checker, [=] {
                     if (checker.faults().count() == 0) source->still = make_checker(cells, colors);
                   }});
  return source;
}

std::shared_ptr<const Model> Library::request_model(const Node& file, const ModelOptions& options) {
  if (const std::string name(file.value().text()); supplied_ != nullptr && supplied_->meshes.contains(name)) {
    // It looks as the same mesh would that the scene spelt out.
    Model model{.materials = {{}}};
    model.add_label({name});
    model.rest.parts.push_back({std::make_shared<const Mesh>(build_mesh(
                                    supplied_->meshes.at(name), options.crease.value_or(kDefaultCrease))),
                                Mat4(1), 0});
    return std::make_shared<const Model>(std::move(model));
  }
  const std::optional<std::filesystem::path> path = find(file);
  if (!path) return nullptr;
  std::shared_ptr<Model>& model = models_[{paths_[std::string(file.text())], options}];
  if (!model) {
    model = std::make_shared<Model>();
    jobs_.push_back({file, [this, model, path, options] { *model = read_model(*path, assets_, options); }});
  }
  return model;
}

std::shared_ptr<const FloatImage> Library::request_panorama(const Node& file) {
  const std::optional<std::filesystem::path> path = find(file);
  if (!path) return nullptr;
  std::shared_ptr<FloatImage>& panorama = panoramas_[paths_[std::string(file.text())]];
  if (!panorama) {
    panorama = std::make_shared<FloatImage>();
    jobs_.push_back({file, [this, panorama, path] {
                       *panorama = decode_panorama(read_file(*path).view, path->string(), assets_.simd());
                     }});
  }
  return panorama;
}

std::shared_ptr<const TypeCase> Library::read_font(const Node& file) try {
  const std::optional<std::filesystem::path> path = file ? find(file) : std::nullopt;
  if (file && !path) return nullptr;
  std::shared_ptr<const TypeCase>& font = fonts_[file ? paths_[std::string(file.text())] : ""];
  if (!font)
    font = std::make_shared<const TypeCase>(
        path ? std::make_shared<const Font>(read_file(*path), path->string()) : Font::built_in());
  return font;
} catch (const Error& error) {
  fail_because(file, error.what());
  return nullptr;
}

void Library::note_template(std::string_view name) {
  if (!paths_.contains(name))
    paths_[std::string(name)] = (settled_path(scene_file_).parent_path() / name).string();
}

const Model& Library::read_model_now(const std::filesystem::path& path, const ModelOptions& options) {
  const std::pair key(settled_path(path), options);
  if (!models_.contains(key))
    models_.emplace(key, std::make_shared<Model>(read_model(path, assets_, options)));
  return *models_.at(key);
}

const Model* Library::try_model(std::string_view file, const ModelOptions& options) try {
  const std::optional<std::filesystem::path> path = assets_.find(scene_file_, file);
  return path ? &read_model_now(*path, options) : nullptr;
} catch (const Error&) {
  return nullptr;
}

void Library::load() {
  std::vector<std::string> failures(jobs_.size());
  tbb::parallel_for(std::size_t{0}, jobs_.size(), [&](std::size_t i) {
    try {
      jobs_[i].run();
    } catch (const Error& error) {
      failures[i] = error.what();
    }
  });
  for (std::size_t i = 0; i < jobs_.size(); ++i) {
    if (!failures[i].empty()) fail_because(jobs_[i].cause, failures[i]);
  }
  jobs_.clear();
}

}  // namespace tessera
