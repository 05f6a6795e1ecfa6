#pragma once

#include <exception>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/sources.hpp"
#include "core/batch/boxes.hpp"
#include "core/batch/frames.hpp"
#include "core/batch/inputs.hpp"
#include "core/batch/output.hpp"
#include "core/batch/passes.hpp"
#include "core/scene/scene.hpp"

namespace tessera {

/// Every scene is loaded before any is drawn, to learn what it reads and writes. Once their files add up to
/// this, further scenes are put aside and loaded again in their turn.
inline constexpr std::uintmax_t kKeptFileBytes = 32 << 20;

struct Job;

/// What is asked of every input.
struct BatchSettings {
  std::optional<std::string> output;  ///< As `-o`.
  std::optional<std::string> format;  ///< As `--format`.
  std::optional<std::string> frames;  ///< As `--frames`.
  std::optional<int> bits;            ///< As `--bits`.
  Shard shard;
  std::vector<PassRequest> passes;
  InputFilter filter;
  LoadOptions load;
  bool resume = false;
  Warnings::Listener on_warning;
  /// The text of a `FilePattern`, for a transforms.json.
  std::optional<std::string> cameras_file;
  /// Likewise, for COCO annotations. Jobs may share one.
  std::optional<std::string> boxes_file;
  BoxSettings boxes;
  /// As `--lossy`.
  std::optional<int> lossy;
  /// If set, `output` names a sheet, and this gets each picture in place of a file.
  std::function<void(const Job&, int frame, const Image&)> take_for_sheet;
};

/// The work for one input.
struct Job {
  Input input;
  /// Set if the input cannot be rendered.
  std::exception_ptr failure;
  /// Rising.
  std::vector<int> frames;
  Output output;
  /// One for each of the settings' passes.
  std::vector<FilePattern> pass_files;
  /// For each pass, the one whose file it is written into: mostly itself.
  std::vector<std::size_t> file_of_pass;
  static constexpr std::size_t kInPicture = -1;
  std::optional<std::filesystem::path> cameras_file, boxes_file;
  /// By the selector of what gets no box: why it does not fit this input.
  std::map<std::string, std::exception_ptr> box_misfits;
  /// Once it is done, and until its `boxes_file` is written.
  std::optional<Boxes> boxes;
  /// The table of `--each`, which a seal stands in for by the row's own values.
  std::filesystem::path table;
  /// Of the scene's picture: the most that any frame has.
  glm::ivec2 size{0};

  std::unique_ptr<Warnings> warnings;
  /// Empty if it was put aside to save memory.
  std::optional<Scene> scene;
  /// Also of a scene that failed to load.
  std::shared_ptr<Sources> sources = std::make_shared<Sources>();
  double load_seconds = 0;
  /// The libraries that meshed its STEP and IGES files, whose versions decide pixels.
  std::string meshers;

  /// Loads the scene, for its row if it has one, unless it is loaded.
  const Scene& load(const LoadOptions& options);

  /// The files that belong to this frame alone: its passes, and then its picture unless that goes into a
  /// stream.
  std::vector<std::filesystem::path> files_of(int frame) const;
};

/// Loads each input and settles what it writes. A fault in one input is kept in its job.
/// Throws an `Error` if the settings do not fit together.
std::vector<Job> plan_jobs(const std::vector<std::filesystem::path>& inputs, const BatchSettings& settings);

/// Throws an `Error` if any of their outputs fails the `OutputCheck`, or is too large for its format. A row
/// of
/// `--each` fails alone instead.
void check_outputs(std::vector<Job>& jobs, const BatchSettings& settings);

/// Leaves the jobs with only the shard's frames.
void keep_shard(std::vector<Job>& jobs, Shard shard);

}  // namespace tessera
