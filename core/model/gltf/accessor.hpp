#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/math/vec.hpp"
#include "core/model/binary.hpp"
#include "core/model/gltf/file.hpp"

namespace tessera::gltf {

/// A list of numbers or vectors in a buffer, checked to lie within it.
class Accessor {
 public:
  /// Each element must have from `fewest` to `most` components. If `unpacked` is given, it holds the elements
  /// without gaps, in place of the accessor's own buffer view.
  Accessor(const File& file, int index, int fewest, int most, const Bytes* unpacked = nullptr);

  std::size_t size() const { return size_; }
  int components() const { return components_; }
  bool holds_indices() const;

  /// Components `first` to `first + 3` of an element below `size()`. Those it lacks are as in (0, 0, 0, 1).
  Vec4 get(std::size_t element, int first = 0) const;

  /// Nothing if a number is NaN, infinite or too large, for which `get` fails.
  std::optional<Vec4> get_if_sound(std::size_t element, int first = 0) const;

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  /// The bytes of `count` items of `width` bytes that start `stride` apart.
  std::string_view stretch(std::string_view view, std::int64_t offset, std::size_t count, std::size_t stride,
                           std::size_t width) const;
  Scalar scalar_of(int component_type) const;
  void read_sparse(const tinygltf::Accessor& source);

  const File& file_;
  int index_;
  std::size_t size_ = 0;
  int components_ = 0;
  Scalar type_ = Scalar::kFloat32;
  bool normalized_ = false;
  /// Empty if the elements are zero.
  std::string_view bytes_;
  std::size_t stride_ = 0;
  /// The elements that a sparse accessor replaces, each with its bytes, in rising order.
  std::vector<std::pair<std::uint32_t, const char*>> replaced_;
};

}  // namespace tessera::gltf
