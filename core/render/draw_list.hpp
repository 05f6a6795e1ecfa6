#pragma once

#include <span>
#include <vector>

#include "core/render/mesh_lists.hpp"
#include "core/render/view.hpp"
#include "core/render/walls.hpp"
#include "core/shade/draw_shading.hpp"

namespace tessera {

class RenderContext;

/// All that one view draws: for each part of each instance, a draw for the rasterizer and a surface for
/// shading. The instances and materials must outlive it.
class DrawList {
 public:
  enum class Purpose { kZBuffer, kPainter, kShadow };

  DrawList(std::span<const Instance> instances, std::span<const Material> materials, const View& view,
           Purpose purpose, MeshCache& meshes, bool is_deep = false);
  /// Of all the snapshot, for the camera. In a deep picture, 16-bit textures keep their bits.
  DrawList(const Snapshot& snapshot, const View& view, RenderContext& context, bool is_deep = false);
  DrawList(const DrawList&) = delete;
  DrawList& operator=(const DrawList&) = delete;

  static Purpose purpose_of(const Snapshot& snapshot) {
    return snapshot.image.visibility == Visibility::kPainter ? Purpose::kPainter : Purpose::kZBuffer;
  }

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

  struct Part {
    const Instance* instance;
    MeshPart part;
    const MeshLists* lists;
    std::unique_ptr<const Outline> outline{};
  };

  std::unique_ptr<const Outline> outline_of(const Part& part, const Mat4& to_view, Purpose purpose) const;
  void place(std::size_t index, Purpose purpose);
  void hide_buried_outlines(const TraceKernels& kernels);
  void number_primitives();

  View view_;
  /// For screen quads, whose view space is the picture itself.
  Lens screen_lens_{.orthographic = true, .near = -3e38, .far = 3e38};
  std::vector<BoundMaterial> bound_;
  std::vector<Part> parts_;
  std::vector<Draw> draws_;
  std::vector<DrawShading> shadings_;
  std::vector<std::uint32_t> draw_of_block_;
  std::vector<std::int32_t> first_ids_{0};
};

}  // namespace tessera
