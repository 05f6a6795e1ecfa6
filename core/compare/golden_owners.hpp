#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/base/file_set.hpp"
#include "core/base/folder_index.hpp"
#include "core/compare/golden.hpp"
#include "core/compare/golden_record.hpp"

namespace tessera {

/// The names of the scenes that could draw a picture: "a/0012.png" is a still of "a/0012" or a frame of "a".
std::vector<std::string> possible_scenes(const std::filesystem::path& picture);

/// Finds out which scenes a picture in the golden folder may belong to. Any thread may use it.
class GoldenOwners {
 public:
  /// Models among `assets` own nothing. It may be filled later.
  GoldenOwners(const GoldenRequest& request, const FileSet& assets);

  /// An existing scene other than `scene` whose golden this is, or for lack of a record may be.
  std::optional<std::filesystem::path> rival(const std::string& picture, const Provenance& provenance,
                                             const std::filesystem::path& scene) const;

  /// Whether the picture is, or for lack of a record may be, stored from a folder that was not named.
  bool is_from_outside(const std::string& picture, const Provenance& provenance) const;

  /// The files in the named folders, and beside the named scenes, that would draw the picture.
  std::vector<std::filesystem::path> scenes_inside(const std::string& picture) const;

  /// A link that leads nowhere, on the way to where the picture's scene would be.
  std::optional<std::filesystem::path> broken_way(const std::string& picture) const;

 private:
  /// A folder of scenes, and the sub-folder of its mirror that the golden folder is.
  struct Mirror {
    std::filesystem::path scenes, below;
  };

  void add_neighbours(std::filesystem::path folder, std::filesystem::path goldens);
  std::vector<std::filesystem::path> scenes_in(const Mirror& mirror, const std::string& picture) const;
  std::vector<std::filesystem::path> scenes_outside(const std::string& picture) const;

  const FileSet& assets_;
  std::vector<std::filesystem::path> named_folders_;
  /// Those, and the folders of the scenes that were named alone.
  std::vector<std::filesystem::path> inside_;
  /// The folders above them, and beside those.
  std::vector<Mirror> outside_;
  mutable FolderIndex index_;
};

}  // namespace tessera
