#pragma once

#include <filesystem>
#include <memory>

#include "core/base/sources.hpp"
#include "core/scene/scene.hpp"

namespace tessera {

/// Like `Scene::load`. A scene with a typo cannot say which files it needs, yet they must not be overwritten.
/// So on failure `sources` also gets every file that its text mentions, and those that its models mention.
Scene load_noting_sources(const std::filesystem::path& input, const LoadOptions& options, Warnings& warnings,
                          const std::shared_ptr<Sources>& sources);

}  // namespace tessera
