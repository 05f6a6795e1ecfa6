#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string_view>

#include "core/model/text/text.hpp"
#include "core/world/projector.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {

/// Draws over a snapshot's picture, with ordinary meshes on the screen. Places and sizes are in pixels.
class Sketch {
 public:
  /// Each mesh becomes an instance that is like `model`.
  Sketch(Snapshot& snapshot, Instance model, std::shared_ptr<const TypeCase> type);

  /// Dark on a light background, and light on a dark one.
  Color ink() const;
  /// The background, to lay behind writing.
  Color paper() const;

  void polygon(std::span<const Vec2> corners, Color color);
  void rectangle(Vec2 low, Vec2 high, Color color);
  /// A rectangle whose colour changes along y, from share 0 at `from` to 1 at `to`.
  void gradient(Vec2 from, Vec2 to, int bands, const std::function<Color(double)>& color_at);
  void line(Vec2 from, Vec2 to, double width, Color color);
  void dot(Vec2 centre, double radius, Color color);
  /// With its head at `to`.
  void arrow(Vec2 from, Vec2 to, double width, double head, Color color);

  /// The width and the height of one line.
  Vec2 extent_of(std::string_view text, double size) const;
  /// One line, whose middle is level with `place`.
  void text(std::string_view text, Vec2 place, double size, Align align, Color color);
  /// The same, centred on a patch of paper and kept inside the picture.
  void label(std::string_view text, Vec2 centre, double size, Color color);

 private:
  void add(Mesh mesh, Vec2 place, Color color);

  Snapshot& snapshot_;
  Instance model_;
  std::shared_ptr<const TypeCase> type_;
  std::size_t first_material_;
};

/// With at most so many significant digits, no exponent unless it is very large or small, and commas for
/// thousands from five digits on.
std::string legible_number(double value, int digits = 4);

}  // namespace tessera
