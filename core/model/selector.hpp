#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/model.hpp"

namespace tessera {

/// The one way in which users name parts, objects and materials: by an exact name, by a part's number as
/// "#12", or by a glob. Each counts only if those before it match nothing.
class Selector {
 public:
  explicit Selector(std::string_view text) : text_(text) {}

  struct Matches {
    /// Rising indices of the names.
    std::vector<std::size_t> names;
    /// From 1.
    std::optional<std::size_t> part;
    bool is_glob = false;

    bool empty() const { return names.empty() && !part; }
  };
  Matches among(std::span<const std::string_view> names, std::size_t part_count = 0) const;

  /// Its `names` index the model's, and hold that of a numbered part too.
  Matches parts_of(const Model& model) const;

  /// For when nothing matches.
  std::string hint(std::span<const std::string_view> names, std::size_t part_count = 0) const;

 private:
  std::optional<std::size_t> number() const;

  std::string text_;
};

std::vector<std::string_view> part_names_of(const Model& model);

/// By their indices. One with no name is "default", as is a last one if some part has no material.
std::vector<std::string_view> material_names_of(const Model& model);

/// Finds the nearest of some chosen names around a name, itself included. `names` has an entry for each of
/// the model's.
class NearestNames {
 public:
  NearestNames(const Model& model, std::vector<bool> names)
      : model_(model), is_chosen_(std::move(names)), nearest_(model.names.size()) {}

  /// Found once for each name, since trees may be deep.
  std::optional<std::size_t> from(std::optional<std::size_t> name);

 private:
  const Model& model_;
  std::vector<bool> is_chosen_;
  std::vector<std::optional<std::optional<std::size_t>>> nearest_;
};

}  // namespace tessera
