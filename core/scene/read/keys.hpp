#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/scene/evaluate/track.hpp"
#include "core/scene/read/choices.hpp"
#include "core/world/light.hpp"
#include "core/world/material.hpp"

namespace tessera {

/// Sets an enumeration from the index of its word.
template <class Owner>
using SetChoice = void (*)(Owner&, int);

/// The member that a key of a material or a light sets. `read_members` needs nothing more to read it.
using KeyMember = std::variant<std::monostate, Slot, double Material::*, std::optional<double> Material::*,
                               Vec3 Material::*, Color Material::*, std::optional<Color> Material::*,
                               bool Material::*, double Light::*, Vec3 Light::*, bool Light::*,
                               std::optional<bool> Light::*, SetChoice<Material>, SetChoice<Light>>;

/// One key of the scene file. The reader takes its name, range, choices and types from here, and the JSON
/// Schema is made from the whole of it.
struct Key {
  std::string_view name;
  /// What its value looks like: a section's name, or one of the forms in schema.cpp.
  std::string_view form;
  /// `kRequired`, or as JSON a default that no struct states.
  std::string_view fallback;
  std::string_view about;
  /// Of each number in the value.
  Range range{};
  /// As `words_in` gives them.
  std::string_view choices{};
  /// The values of `type` with which it applies, with spaces between. Empty for all.
  std::string_view types{};
  /// The values with which it does not apply after all.
  std::string_view excepted_types{};
  /// Gives as JSON the default that a struct states.
  std::string (*stated_default)(const Key&) = nullptr;
  KeyMember member{};
  /// Of a material's key: the simplest shading under which it has an effect.
  Shading needs = Shading::kUnlit;
  /// Of a key for `pbr`: another, without which it has no effect.
  std::string_view companion{};

  /// As JSON. Empty if there is none, or if it is no fixed value.
  std::string default_text() const;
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
/// The choices of a section's key.
std::vector<std::string_view> choices_of(const Section& section, std::string_view name);
bool applies_to(const Key& key, std::string_view type);

namespace sections {

extern const Section kScene, kImage, kAnimation, kGolden, kCamera, kIntrinsics, kPart, kSection, kLight,
    kTexture, kChecker, kMaterial, kOverride, kObject, kRepeat, kTextureFrame, kTrack, kDraw, kColorMap, kSky,
    kDecal, kCylinder;

}  // namespace sections
}  // namespace tessera
