#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "core/batch/inputs.hpp"
#include "core/compare/picture_sets.hpp"
#include "core/scene/scene.hpp"

namespace tessera {

enum class GoldenAction {
  kCheck,
  kUpdate,
  kUpdateAndPrune,  ///< Also removes the goldens of scenes that have left the named folders.
};

struct GoldenRequest {
  GoldenAction action = GoldenAction::kCheck;
  /// Scene files, model files, and folders of them.
  std::vector<std::filesystem::path> scenes;
  /// Holds NAME.png for a still and NAME/####.png for an animation.
  std::filesystem::path folder;
  InputFilter filter;
  /// As `--frames`. It replaces the scenes' own choice.
  std::optional<std::string> frames;
  LoadOptions load;
  /// A scene's own `golden` settings replace these, and its rectangles are added to these.
  CompareSettings compare;

  /// Starts the commands that accept a change.
  std::string program = "tessera";
  Warnings::Listener on_warning;
};

/// Only then are pictures that no scene draws listed or pruned.
bool names_a_folder(const GoldenRequest& request);

/// Renders the scenes on the threads of the caller's arena, and checks or stores their pictures. Each outcome
/// is passed to `on_outcome` as soon as its scene is done. A scene that fails gives `Verdict::kError`, and
/// keeps its pictures. Throws an `Error` if there is no scene, if one lies in the golden folder, or if a
/// result would replace a scene, an asset or a golden.
std::vector<Outcome> run_goldens(const GoldenRequest& request,
                                 const std::function<void(const Outcome&)>& on_outcome);

}  // namespace tessera
