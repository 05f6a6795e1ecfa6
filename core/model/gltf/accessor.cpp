#include "core/model/gltf/accessor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/mesh/mesh_steps.hpp"

namespace tessera::gltf {

Accessor::Accessor(const File& file, int index, int fewest, int most, const Bytes* unpacked)
    : file_(file), index_(index) {
  const tinygltf::Accessor& source = file.at(file.document.accessors, index, "accessor");
  size_ = source.count;
  components_ = tinygltf::GetNumComponentsInType(source.type);
  type_ = scalar_of(source.componentType);
  normalized_ = source.normalized;
  if (components_ < fewest || components_ > most) {
    fail(fmt::format("has elements of {} numbers where {} are needed", components_, most));
  }
  const std::size_t width = stride_ = components_ * size_of(type_);
  if (unpacked != nullptr) {
    // Compression may add or merge vertices, and not every exporter then corrects the count.
    bytes_ = unpacked->view;
    size_ = bytes_.size() / width;
  } else if (source.bufferView >= 0) {
    const std::string_view view = file.view(source.bufferView);
    if (const std::size_t stride = file.document.bufferViews[source.bufferView].byteStride) stride_ = stride;
    if (stride_ < width) fail("has elements that are wider than its buffer view's stride");
    bytes_ = stretch(view, source.byteOffset, size_, stride_, width);
  }
  if (source.sparse.isSparse) read_sparse(source);
}

bool Accessor::holds_indices() const { return type_ != Scalar::kFloat32 && !normalized_; }

Vec4 Accessor::get(std::size_t element, int first) const {
  if (const std::optional<Vec4> value = get_if_sound(element, first)) return *value;
  fail(fmt::format("has a number that is NaN, infinite or over 1e37 in element {}", element));
}

std::optional<Vec4> Accessor::get_if_sound(std::size_t element, int first) const {
  const char* at = bytes_.empty() ? nullptr : &bytes_[element * stride_];
  const auto found = std::partition_point(replaced_.begin(), replaced_.end(),
                                          [&](const auto& entry) { return entry.first < element; });
  if (found != replaced_.end() && found->first == element) at = found->second;

  Vec4 value{0, 0, 0, 1};
  for (int i = 0; i < 4 && first + i < components_; ++i) {
    value[i] = at == nullptr ? 0 : load_scalar(type_, at + (first + i) * size_of(type_));
    if (normalized_ && type_ != Scalar::kFloat32) value[i] = std::max(value[i] / full_scale(type_), -1.0);
    if (!(std::abs(value[i]) <= kLargestCoordinate)) return {};
  }
  return value;
}

void Accessor::fail(const std::string& cause) const {
  file_.fail(fmt::format("accessor {} {}", index_, cause));
}

std::string_view Accessor::stretch(std::string_view view, std::int64_t offset, std::size_t count,
                                   std::size_t stride, std::size_t width) const {
  // The offset and the count are below 2^31 and the stride below 256, so nothing overflows.
  const std::size_t length = count == 0 ? 0 : (count - 1) * stride + width;
  if (offset + length > view.size()) {
    fail(fmt::format("needs {} bytes, but its buffer view has {}", offset + length, view.size()));
  }
  return view.substr(offset, length);
}

Scalar Accessor::scalar_of(int component_type) const {
  // glTF's numbers run in the order of `Scalar`.
  if (component_type < TINYGLTF_COMPONENT_TYPE_BYTE || component_type > TINYGLTF_COMPONENT_TYPE_FLOAT) {
    fail(fmt::format("has the unknown component type {}", component_type));
  }
  return static_cast<Scalar>(component_type - TINYGLTF_COMPONENT_TYPE_BYTE);
}

void Accessor::read_sparse(const tinygltf::Accessor& source) {
  const auto& sparse = source.sparse;
  const std::size_t count = sparse.count;
  const Scalar index_type = scalar_of(sparse.indices.componentType);
  const std::size_t index_width = size_of(index_type);
  const std::size_t width = components_ * size_of(type_);
  const std::string_view indices = stretch(file_.view(sparse.indices.bufferView), sparse.indices.byteOffset,
                                           count, index_width, index_width);
  const std::string_view values =
      stretch(file_.view(sparse.values.bufferView), sparse.values.byteOffset, count, width, width);
  file_.spend(count, sizeof(replaced_[0]));
  replaced_.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double element = load_scalar(index_type, &indices[i * index_width]);
    if (!(element >= 0 && element < static_cast<double>(size_))) {
      fail(fmt::format("has the sparse index {}, which is out of range; it has {} elements", element, size_));
    }
    replaced_.emplace_back(static_cast<std::uint32_t>(element), &values[i * width]);
  }
  std::sort(replaced_.begin(), replaced_.end());
}

}  // namespace tessera::gltf
