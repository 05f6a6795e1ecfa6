#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/base/system/simd_level.hpp"

namespace tessera {

struct Supplied;
struct EachRow;
class FileCache;

/// Changes to a scene as the user typed them. Each is checked on loading, and an error names its flag.
struct LoadOptions {
  std::optional<std::string> size;  ///< "WxH".
  std::optional<std::string> samples;
  std::optional<std::string> background;
  std::optional<std::string> mapping;
  std::optional<std::string> draw;
  std::optional<std::string> shading;
  std::vector<std::string> set;  ///< "/json/pointer=value".
  std::optional<std::string> subframes;
  std::optional<std::string> tone_map;
  std::optional<std::string> environment;  ///< A file, relative to the working folder.
  std::optional<std::string> variant;
  bool model_lights = false;
  std::optional<std::string> lighting;
  bool ground = false;
  std::optional<std::string> look;
  std::optional<int> turntable;
  std::optional<double> yaw;
  std::optional<double> pitch;
  std::optional<std::string> view;     ///< Names, with commas between.
  std::optional<std::string> cameras;  ///< A file, relative to the working folder.
  std::vector<std::string> hide;
  std::vector<std::string> material;  ///< "NAME.KEY=VALUE".
  std::optional<std::string> explode;
  std::optional<std::string> fit;
  std::optional<std::string> unit;
  std::optional<std::string> section;  ///< Such as "x=50%".
  std::optional<std::string> tolerance_mm;
  bool axes = false;
  bool dimensions = false;
  std::vector<std::string> var;     ///< "NAME=VALUE".
  std::optional<std::string> each;  ///< A table, relative to the working folder.
  std::optional<std::string> seed;
  std::optional<std::string> audio;  ///< A file, relative to the working folder.
  std::optional<std::string> quality;
  std::optional<std::string> fill;
  std::optional<std::string> baseline;
  std::optional<std::string> plate;
  /// Flags for numbers, with values that wait for a row of `each`.
  std::vector<std::pair<std::string, std::string>> unfilled;

  // For model files only.
  std::optional<std::string> up;
  std::optional<std::string> camera;  ///< A name or an index.
  std::optional<std::string> clip;    ///< A name or an index.

  std::optional<std::filesystem::path> asset_root;
  /// For decoding pictures. It changes no pixel.
  SimdLevel simd = best_simd_level();
  /// The scene that an input named "-" stands for. Its paths are relative to that name's folder.
  std::shared_ptr<const std::string> text;

  /// Meshes and pictures that stand in for the files of those names.
  std::shared_ptr<const Supplied> supplied;
  /// The row of `each` that this scene is for.
  std::shared_ptr<const EachRow> row;
  /// If scenes share what they load.
  std::shared_ptr<FileCache> cache;
  /// For a scene that is only asked what it reads and writes: it is not framed, and cannot be drawn.
  bool is_outline = false;

  bool has_text_for(const std::filesystem::path& input) const { return text && input.filename() == "-"; }
};

/// A flag that changes a scene. The command line, its help, `--resume`, goldens and `farm` all follow from
/// it.
struct SceneFlag {
  template <class... Values>
  using MemberOf = std::variant<Values LoadOptions::*...>;

  std::string_view name;
  MemberOf<bool, std::optional<std::string>, std::optional<int>, std::optional<double>,
           std::vector<std::string>>
      member;
  /// Empty for a switch.
  std::string_view value_name;
  std::string_view help;
  /// The JSON Pointer that simply gets its value, if there is one.
  std::string_view pointer{};
  /// For the help and completion, with spaces between. By default, those of the key at `pointer`.
  std::string_view words{};
  /// If set, the flag is for model files only, and this is what a scene sets instead.
  std::string_view in_a_scene{};

  /// As text, once for each time that it was given. A switch has "true".
  std::vector<std::string> values_in(const LoadOptions& options) const;
  std::vector<std::string_view> choices() const;
};

std::span<const SceneFlag> scene_flags();

/// The command-line words that give these options.
std::vector<std::string> words_of(const LoadOptions& options);

/// Takes a flag, such as "--look", and its value, which a switch lacks. Throws an `Error`.
void set_flag(LoadOptions& options, const std::string& name, const std::string& value);

/// The options for one row of `--each`, with its columns filled in. Throws an `Error`.
LoadOptions for_row(LoadOptions options, std::shared_ptr<const EachRow> row);

}  // namespace tessera
