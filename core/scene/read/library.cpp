#include "core/scene/read/library.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include "core/base/folders.hpp"
#include "core/base/limits.hpp"
#include "core/base/numbered_files.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/image/codecs.hpp"
#include "core/image/panorama.hpp"
#include "core/json/writer.hpp"
#include "core/scene/read/draws.hpp"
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
  return failure ? path : real_path(whole.parent_path()) / whole.filename();
}

std::string advise_extracting_frames(const std::filesystem::path& video, const std::filesystem::path& scene) {
  // The dot keeps ffmpeg from taking a name for a flag or a protocol.
  const std::filesystem::path input = video.is_absolute() || *video.begin() == "." ? video : "." / video;
  const std::filesystem::path folder = input.parent_path() / (path_text(video.stem()) + "-frames");
  const std::string pattern = replace_all(path_text(folder), "%", "%%");
  const std::filesystem::path from_scene =
      settled_path(folder).lexically_proximate(settled_path(scene).parent_path());
  return fmt::format(
      R"(a video is not read; extract its frames with `mkdir -p {} && ffmpeg -i {} {}`, and use "{}")",
      shell_word(path_text(folder)), shell_word(path_text(input)), shell_word(pattern + "/%04d.png"),
      path_text(from_scene / "####.png"));
}

SharedPicture load_still(const std::filesystem::path& path, const std::filesystem::path& scene,
                         SimdLevel level) try {
  return load_picture(path, level);
} catch (const Error&) {
  // Only now, because pictures are told by their content, whatever their names.
  if (!has_video_extension(path)) throw;
  throw Error(path_text(path), advise_extracting_frames(path, scene));
}

}  // namespace

std::optional<std::filesystem::path> Library::find(const Node& file) {
  if (!file.expect(JsonKind::kString, "a file name")) return {};
  try {
    if (std::optional<std::filesystem::path> path = assets_.find(scene_file_, file.text())) {
      assets_.claim(*path);
      paths_[std::string(file.text())] = path_text(settled_path(*path));
      return path;
    }
    const std::filesystem::path meant = scene_file_.parent_path() / file.text();
    if (std::error_code missing; !file.text().empty() && std::filesystem::is_directory(meant, missing)) {
      file.fail("cannot use " + in_quotes(file.text()), "it is a folder; name a file in it");
    } else {
      file.fail("cannot find the file " + in_quotes(file.text()),
                "there is no " + in_quotes(path_text(meant)));
    }
  } catch (const Error& error) {
    fail_because(file, error.what());
  }
  return {};
}

std::optional<Library::NumberedFiles> Library::find_sequence(const Node& file, const Node& first,
                                                             std::string_view what) try {
  const std::string name = replace_all(std::string(file.value().text()), "\\", "/");
  const std::filesystem::path pattern = scene_file_.parent_path() / name;
  // `find` also refuses a folder outside the asset root, before it is listed.
  if (name.find_first_of("#%") == std::string::npos || name.find("://") != std::string::npos ||
      assets_.find(scene_file_, name))
    return {};
  NumberedFiles files = find_numbered_files(pattern, assets_.folders());
  if (listed_.insert(pattern).second)
    assets_.sources()->add_search(
        [pattern, files](FolderIndex& now) { return find_numbered_files(pattern, now) != files; });
  if (files.empty()) return {};
  paths_[std::string(file.text())] = path_text(settled_path(pattern));

  const int start = first.whole(files.begin()->first);
  for (const auto& [number, path] : files) {
    if (number >= start || !files.contains(start)) assets_.claim(path);
  }
  if (!files.contains(start)) {
    first.fail(fmt::format("the sequence has no {} {}", what, start),
               fmt::format("its numbers run from {} to {}", files.begin()->first, files.rbegin()->first));
    return NumberedFiles();
  }
  files.erase(files.begin(), files.find(start));
  int missing = start;
  while (missing < files.rbegin()->first && files.contains(missing)) ++missing;
  if (!files.contains(missing))
    file.warn(fmt::format("the sequence {} lacks {} {}; the one before holds", in_quotes(file.text()), what,
                          missing));
  return files;
} catch (const Error& error) {
  fail_because(file, error.what());
  return NumberedFiles();
}

std::shared_ptr<const PictureSource> Library::request_one_of(const Node& choice, const Node& first) {
  const Lottery lottery = read_options(choice);
  if (lottery.items.size() == 1) return request_picture(lottery.items[0], first);
  if (first) first.fail("\"first\" applies only to an image sequence");
  NumberedFiles files;
  for (const Node& item : lottery.items) {
    if (const std::optional<std::filesystem::path> path = find(item)) files.emplace(files.size(), *path);
  }
  return files.empty() ? nullptr : request_sequence(choice, std::move(files), lottery.chance);
}

std::shared_ptr<const PictureSource> Library::request_picture(const Node& file, const Node& first) {
  if (is_draw(file.value())) return request_one_of(file, first);
  const std::string name(file.value().text());
  if (supplied_ != nullptr && supplied_->pictures.contains(name))
    return std::make_shared<const PictureSource>(PictureSource{supplied_->pictures.at(name)});
  const std::string sequence_key = fmt::format("from {} {}", first ? first.value().number : -1, name);
  if (const auto known = pictures_.find(sequence_key); known != pictures_.end()) return known->second;
  if (std::optional<NumberedFiles> files = find_sequence(file, first, "picture")) {
    if (files->empty()) return nullptr;
    return pictures_[sequence_key] = request_sequence(file, std::move(*files));
  }
  const std::optional<std::filesystem::path> path = find(file);
  if (!path) return nullptr;
  if (first) first.fail("\"first\" applies only to an image sequence", "put #### in the file's name");
  const std::string key = "picture " + paths_[name];
  std::shared_ptr<PictureSource>& source = pictures_[key];
  if (source) return source;
  source = std::make_shared<PictureSource>();
  const auto load = [this, path](Assets& assets) {
    assets.claim(*path);
    return load_still(*path, scene_file_, assets.simd());
  };
  jobs_.push_back({file, [this, source, key, load] { source->still = cached<Picture>(key, load); }});
  return source;
}

std::shared_ptr<PictureSource> Library::request_sequence(const Node& file, NumberedFiles files,
                                                         std::optional<Chance> chance) {
  const auto load = [sources = assets_.sources(), level = assets_.simd()](const std::filesystem::path& path) {
    return load_picture_late(path, *sources, level);
  };
  auto source = std::make_shared<PictureSource>(
      PictureSource{.sequence = std::make_shared<const Sequence<Picture>>(std::move(files), load, chance)});
  jobs_.push_back({file, [source] { source->sequence->at(0); }});
  return source;
}

ModelSequence Library::request_models(const Node& file, const Node& first, const ModelOptions& options) {
  const std::pair key(fmt::format("from {} {}", first ? first.value().number : -1, file.value().text()),
                      options);
  if (const auto known = model_sequences_.find(key); known != model_sequences_.end()) return known->second;
  std::optional<NumberedFiles> files = find_sequence(file, first, "model");
  if (!files && first) first.fail("\"first\" applies only to a sequence", "put #### in the file's name");
  if (!files || files->empty()) return {};
  // The first that is drawn decides the materials, and gives the warnings.
  const auto load = [sources = assets_.sources(), root = assets_.root(), level = assets_.simd(),
                     options](const std::filesystem::path& path) {
    Warnings ignored;
    Assets assets(ignored, root, std::make_shared<Sources>(), level);
    ModelOptions lenient = options;
    lenient.may_be_empty = true;
    auto model = std::make_shared<const Model>(read_model(path, assets, lenient));
    sources->note_late_read(path);
    return model;
  };
  const auto model = std::make_shared<Model>();
  jobs_.push_back({file, [this, model, files, options] {
                     for (const auto& [number, path] : *files) {
                       ModelOptions own = options;
                       own.may_be_empty = number != files->rbegin()->first;
                       if (!(*model = read_model(path, assets_, own)).is_empty()) break;
                     }
                   }});
  return model_sequences_[key] = {model, std::make_shared<const Sequence<Model>>(std::move(*files), load)};
}

std::shared_ptr<const Model> Library::load_model(const std::filesystem::path& path,
                                                 const ModelOptions& options) {
  const std::string key =
      fmt::format("model {} {} {} {} {} {}", options.plate, options.crease.value_or(-1),
                  options.tolerance.value_or(0), json_string_literal(options.variant.value_or("")),
                  json_string_literal(options.scalar), path_text(settled_path(path)));
  return cached<Model>(
      key, [&](Assets& assets) { return std::make_shared<const Model>(read_model(path, assets, options)); });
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
    jobs_.push_back({file, [this, model, path, options] { *model = *load_model(*path, options); }});
  }
  return model;
}

std::shared_ptr<const FloatImage> Library::request_panorama(const Node& file) {
  const std::optional<std::filesystem::path> path = find(file);
  if (!path) return nullptr;
  std::shared_ptr<const FloatImage>& panorama = panoramas_[paths_[std::string(file.text())]];
  if (panorama) return panorama;
  const auto decode = [path](Assets& assets) {
    return decode_panorama(assets.read(*path).view, path_text(*path), assets.simd());
  };
  if (cache_ == nullptr) {
    const auto later = std::make_shared<FloatImage>();
    jobs_.push_back({file, [this, later, decode] { *later = decode(assets_); }});
    return panorama = later;
  }
  // The renderer knows a panorama by its address, so a shared one has to be the very object.
  try {
    panorama = cached<FloatImage>("panorama " + paths_[std::string(file.text())], [&](Assets& assets) {
      return std::make_shared<const FloatImage>(decode(assets));
    });
  } catch (const Error& error) {
    fail_because(file, error.what());
  }
  return panorama;
}

std::shared_ptr<const TypeCase> Library::read_font(const Node& file) try {
  const std::optional<std::filesystem::path> path = file ? find(file) : std::nullopt;
  if (file && !path) return nullptr;
  std::shared_ptr<const TypeCase>& font = fonts_[file ? paths_[std::string(file.text())] : ""];
  if (font) return font;
  font = cached<TypeCase>("font " + (file ? paths_[std::string(file.text())] : ""), [&](Assets& assets) {
    return std::make_shared<const TypeCase>(
        path ? std::make_shared<const Font>(assets.read(*path), path_text(*path)) : Font::built_in());
  });
  return font;
} catch (const Error& error) {
  fail_because(file, error.what());
  return nullptr;
}

void Library::note_template(std::string_view name) {
  if (!paths_.contains(name))
    paths_[std::string(name)] = path_text((settled_path(scene_file_).parent_path() / name));
}

const Model& Library::read_model_now(const std::filesystem::path& path, const ModelOptions& options) {
  const std::pair key(settled_path(path), options);
  if (!models_.contains(key)) models_.emplace(key, std::make_shared<Model>(*load_model(path, options)));
  return *models_.at(key);
}

const Model* Library::try_model(std::string_view file, const ModelOptions& options) try {
  std::optional<std::filesystem::path> path = assets_.find(scene_file_, file);
  if (const NumberedFiles files =
          path ? NumberedFiles() : find_numbered_files(scene_file_.parent_path() / file, assets_.folders());
      !files.empty())
    path = files.begin()->second;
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
