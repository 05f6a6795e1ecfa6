#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "core/base/assets.hpp"
#include "core/json/writer.hpp"
#include "core/model/model.hpp"
#include "core/model/text/type_case.hpp"
#include "core/scene/read/file_cache.hpp"
#include "core/scene/read/node.hpp"
#include "core/scene/read/pictures.hpp"
#include "core/scene/read/sequence.hpp"

namespace tessera {

/// A texture's picture, or its pictures.
struct PictureSource {
  SharedPicture still;
  std::shared_ptr<const Sequence<Picture>> sequence;
};

struct ModelSequence {
  /// The first that has something to draw.
  std::shared_ptr<const Model> first;
  std::shared_ptr<const Sequence<Model>> all;
};

/// Meshes and pictures from memory, by the names that a scene uses for them as files.
struct Supplied {
  std::map<std::string, RawMesh, std::less<>> meshes;
  std::map<std::string, SharedPicture, std::less<>> pictures;
};

/// Takes requests for pictures and models while a scene is read, and then loads them all at once, each one
/// once. What a request returns is empty until `load`, and stays so if the file is faulty.
class Library {
 public:
  /// Names are relative to `scene_file`. `paths` gets what each name came to mean.
  Library(std::filesystem::path scene_file, Assets& assets, FileNames& paths, const Supplied* supplied,
          FileCache* cache)
      : scene_file_(std::move(scene_file)),
        assets_(assets),
        paths_(paths),
        supplied_(supplied),
        cache_(cache) {}

  std::shared_ptr<const PictureSource> request_picture(const Node& file, const Node& first);
  std::shared_ptr<const PictureSource> request_checker(const Node& checker, int cells,
                                                       const std::array<Color, 2>& colors);
  std::shared_ptr<const Model> request_model(const Node& file, const ModelOptions& options);
  /// Empty if the name has no frame number in it.
  ModelSequence request_models(const Node& file, const Node& first, const ModelOptions& options);
  /// For a file that another program reads.
  std::optional<std::filesystem::path> find(const Node& file);
  std::shared_ptr<const FloatImage> request_panorama(const Node& file);

  /// At once. Null if it is faulty. With no `file` it is the built-in font.
  std::shared_ptr<const TypeCase> read_font(const Node& file);
  /// For a name with "{index}" in it, which is never looked for as it stands.
  void note_template(std::string_view name);

  /// Reads a model at once, and keeps it for later requests. Throws an `Error`.
  const Model& read_model_now(const std::filesystem::path& path, const ModelOptions& options);
  /// Reads the model that a name means, in the same way. Null if it is faulty, which a request then reports.
  const Model* try_model(std::string_view file, const ModelOptions& options);

  /// Notes a fault for each request that fails.
  void load();

 private:
  struct Job {
    Node cause;
    std::function<void()> run;
  };

  using NumberedFiles = std::map<int, std::filesystem::path>;

  /// Nothing if the name is no pattern or matches no file. After a fault, it is empty.
  std::optional<NumberedFiles> find_sequence(const Node& file, const Node& first, std::string_view what);
  std::shared_ptr<PictureSource> request_sequence(const Node& file, NumberedFiles files,
                                                  std::optional<Chance> chance = {});
  std::shared_ptr<const PictureSource> request_one_of(const Node& choice, const Node& first);
  std::shared_ptr<const Model> load_model(const std::filesystem::path& path, const ModelOptions& options);

  template <class Item>
  std::shared_ptr<const Item> cached(const std::string& key,
                                     const std::function<std::shared_ptr<const Item>(Assets&)>& load) {
    return cache_ != nullptr ? cache_->get(key, assets_, load) : load(assets_);
  }

  std::filesystem::path scene_file_;
  Assets& assets_;
  FileNames& paths_;
  const Supplied* supplied_;
  FileCache* cache_;
  std::vector<Job> jobs_;
  /// The patterns of image sequences.
  std::set<std::filesystem::path> listed_;
  std::map<std::string, std::shared_ptr<PictureSource>> pictures_;
  std::map<std::pair<std::filesystem::path, ModelOptions>, std::shared_ptr<Model>> models_;
  std::map<std::string, std::shared_ptr<const FloatImage>> panoramas_;
  std::map<std::pair<std::string, ModelOptions>, ModelSequence> model_sequences_;
  std::map<std::string, std::shared_ptr<const TypeCase>> fonts_;
  std::int64_t checker_texels_ = 0;
};

}  // namespace tessera
