#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "core/scene/track.hpp"

namespace tessera {

/// One key of the scene file. The reader takes its name, range, choices and types from here, and the JSON
/// Schema is made from the whole of it.
struct Key {
  std::string_view name;
  /// What its value looks like: a section's name, or one of the forms in schema.cpp.
  std::string_view form;
  /// Its default as JSON, `kRequired`, or empty if the default is no fixed value.
  std::string_view fallback;
  std::string_view about;
  /// Of each number in the value.
  Range range{};
  /// Words with spaces between, in the order of the enumeration that they stand for.
  std::string_view choices{};
  /// The values of `type` with which it applies, with spaces between. Empty for all.
  std::string_view types{};
};

inline constexpr std::string_view kRequired = "required";

/// The keys of one kind of JSON object.
struct Section {
  std::string_view name;
  std::span<const Key> keys;
};

/// For `Key::choices` and `Key::types`.
std::string_view take_word(std::string_view& words);
std::vector<std::string_view> split_words(std::string_view words);
bool applies_to(const Key& key, std::string_view type);

namespace sections {

extern const Section kScene, kImage, kAnimation, kGolden, kCamera, kLight, kTexture, kChecker, kMaterial,
    kOverride, kObject, kTextureFrame, kTrack;

}  // namespace sections
}  // namespace tessera
