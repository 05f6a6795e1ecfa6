#pragma once

#include "core/math/numbering.hpp"
#include "core/model/3mf/package.hpp"
#include "core/world/mesh.hpp"

namespace tessera::three_mf {

/// The code of a triangle that was painted in a slicer. Empty if it has none.
std::string_view brush_code(pugi::xml_node triangle);

/// Cuts triangles up as the slicers' codes say, into pieces of one filament each.
class Brushwork {
 public:
  struct Piece {
    Triangle corners;
    /// From 1, or 0 if it is not painted.
    std::uint32_t filament = 0;
  };

  /// It adds to `positions`.
  Brushwork(Package& package, std::vector<Vec3>& positions) : package_(package), positions_(positions) {}

  void add(pugi::xml_node triangle, Triangle corners);

  /// They are also cut where a neighbour's corner lies on a side, so that a closed mesh stays closed.
  std::vector<Piece> pieces() &&;

 private:
  void add_coded(Triangle corners, int depth);
  std::uint32_t take_digit();
  std::uint32_t middle_of(std::uint32_t a, std::uint32_t b);

  Package& package_;
  std::vector<Vec3>& positions_;
  std::vector<Piece> pieces_;
  /// By the ends of a side, the lower first.
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> middles_;
  pugi::xml_node triangle_;
  std::string_view code_;
};

}  // namespace tessera::three_mf
