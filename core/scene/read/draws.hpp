#pragma once

#include <optional>
#include <vector>

#include "core/json/document.hpp"
#include "core/scene/evaluate/chance.hpp"
#include "core/scene/read/node.hpp"

namespace tessera {

/// Whether the value is a `random` or a `choice`.
bool is_draw(const JsonValue& value);

/// Whether there is one anywhere in it.
bool has_draws(const JsonValue& value);

/// The tree with a seed in each draw, made of `animation.seed` and the draw's place. The seed is one more
/// key, so that objects which are written alike no longer count as the same.
JsonValue with_seeds(const JsonValue& root, JsonDocument& document);

/// The tree as it was before. Its new values lie in `document`.
JsonValue without_seeds(const JsonValue& value, JsonDocument& document);

/// The same draws with other seeds, for one of an object's copies.
JsonValue reseeded(const JsonValue& draw, std::uint64_t copy, JsonDocument& document);

/// A `random` or a `choice`, checked.
struct Lottery {
  bool is_choice = false;
  Chance chance;
  /// The two ends, or the things to choose from, each held to the key of the draw itself. Empty after a
  /// fault.
  std::vector<Node> items;
};

/// Nothing if the node is no draw.
std::optional<Lottery> read_draw(const Node& node);

/// For a file or a material. One that is drawn for each copy is settled here, and leaves a single item.
Lottery read_options(const Node& node);

}  // namespace tessera
