#pragma once

#include <span>
#include <vector>

#include "core/render/prepared_scene.hpp"
#include "core/render/view.hpp"
#include "core/render/walls.hpp"
#include "core/shade/draw_shading.hpp"

namespace tessera {

/// A prepared scene as one view sees it: for each piece, a draw for the rasterizer and a surface for shading.
class DrawList {
 public:
  using Purpose = PreparedScene::Purpose;

  DrawList(std::shared_ptr<const PreparedScene> scene, const View& view);
  /// For the camera, whose lines need more care.
  DrawList(std::shared_ptr<const PreparedScene> scene, const View& view, LightingMethod lighting,
           const TraceKernels& kernels);
  DrawList(const DrawList&) = delete;
  DrawList& operator=(const DrawList&) = delete;

  const std::shared_ptr<const PreparedScene>& scene() const { return scene_; }
  const View& view() const { return view_; }
  std::span<const Draw> draws() const { return draws_; }
  std::span<const DrawShading> shadings() const { return shadings_; }
  /// The index of the draw that a primitive's id belongs to.
  std::uint32_t draw_of(std::int32_t id) const { return draw_of_block_[id / kIdBlock]; }
  /// As in the draw, but quicker to reach. `draw` may be one past the last.
  std::int32_t first_id(std::uint32_t draw) const { return first_ids_[draw]; }

  const MeshLists& lists_of(std::size_t draw) const { return *parts_[draw].lists; }
  /// In double precision.
  Mat4 to_view(std::size_t draw) const { return view_.from_mesh(*parts_[draw].instance); }

  std::int64_t triangle_count() const;
  /// As in `FrameReport`.
  std::vector<std::uint32_t> fallbacks() const;

 private:
  /// Each draw's ids start at a multiple of this.
  static constexpr int kIdBlock = 64;

  struct Outline {
    PrimitiveList list;
    std::vector<Float3> centres;
    std::vector<bool> is_concave;
    std::vector<Float2> spans{};
  };

  using Part = PreparedScene::Piece;

  std::unique_ptr<const Outline> outline_of(const Part& part, const Mat4& to_view, Purpose purpose) const;
  void place(std::size_t index);
  void hide_buried_outlines(const TraceKernels& kernels);
  void number_primitives();

  std::shared_ptr<const PreparedScene> scene_;
  std::span<const Part> parts_;
  View view_;
  /// For screen quads, whose view space is the picture itself.
  Lens screen_lens_{.orthographic = true, .near = -3e38, .far = 3e38};
  std::vector<std::unique_ptr<const Outline>> outlines_;
  std::vector<Draw> draws_;
  std::vector<DrawShading> shadings_;
  std::vector<std::uint32_t> draw_of_block_;
  std::vector<std::int32_t> first_ids_{0};
};

}  // namespace tessera
