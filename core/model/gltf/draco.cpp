#include "core/model/gltf/draco.hpp"

#include <draco/compression/decode.h>
#include <draco/compression/point_cloud/point_cloud_decoder.h>
#include <draco/core/varint_decoding.h>
#include <draco/metadata/metadata_decoder.h>
#include <fmt/core.h>

#include <cstring>
#include <utility>

namespace tessera::gltf {
namespace {

/// About what the decoder needs for each face or vertex.
constexpr std::uint64_t kDracoBytesEach = 48;

/// Draco allocates by the counts at the start of its stream, so they are read and checked first.
void check_draco_counts(const File& file, draco::DecoderBuffer stream) {
  draco::DracoHeader header{};
  if (!draco::PointCloudDecoder::DecodeHeader(&stream, &header).ok() ||
      header.encoder_type != draco::TRIANGULAR_MESH || header.version_major != 2 ||
      header.version_minor != 2) {
    file.fail("the Draco data is not a mesh of version 2.2, as glTF requires");
  }
  stream.set_bitstream_version(DRACO_BITSTREAM_VERSION(2, 2));
  draco::GeometryMetadata metadata;
  std::uint8_t traversal = 0;
  std::array<std::uint32_t, 2> counts{};
  const bool whole =
      ((header.flags & METADATA_FLAG_MASK) == 0 ||
       draco::MetadataDecoder().DecodeGeometryMetadata(&stream, &metadata)) &&
      (header.encoder_method != draco::MESH_EDGEBREAKER_ENCODING || stream.Decode(&traversal)) &&
      draco::DecodeVarint(&counts[0], &stream) && draco::DecodeVarint(&counts[1], &stream);
  if (!whole) file.fail("the Draco data is cut short");
  file.spend(std::uint64_t{counts[0]} + counts[1], kDracoBytesEach);
}

template <class Number>
Bytes unpack_attribute(const File& file, const draco::Mesh& mesh, const draco::PointAttribute& attribute,
                       int components) {
  const std::size_t width = components * sizeof(Number);
  file.spend(mesh.num_points(), width);
  std::string bytes(mesh.num_points() * width, '\0');
  const bool mapped = attribute.is_mapping_identity() || attribute.indices_map_size() >= mesh.num_points();
  for (std::uint32_t point = 0; point < mesh.num_points(); ++point) {
    std::array<Number, 4> values{};
    const draco::PointIndex index(point);
    if (!mapped || attribute.mapped_index(index).value() >= attribute.size() ||
        !attribute.ConvertValue(attribute.mapped_index(index), components, values.data())) {
      file.fail("the Draco data is damaged: an attribute lacks values");
    }
    std::memcpy(&bytes[point * width], values.data(), width);
  }
  return Bytes::of(std::move(bytes));
}

Bytes unpack_as(const File& file, const tinygltf::Accessor& accessor, const draco::Mesh& mesh,
                const draco::PointAttribute& attribute) {
  const int components = std::min(tinygltf::GetNumComponentsInType(accessor.type), 4);
  switch (accessor.componentType) {
    case TINYGLTF_COMPONENT_TYPE_BYTE:
      return unpack_attribute<std::int8_t>(file, mesh, attribute, components);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE:
      return unpack_attribute<std::uint8_t>(file, mesh, attribute, components);
    case TINYGLTF_COMPONENT_TYPE_SHORT:
      return unpack_attribute<std::int16_t>(file, mesh, attribute, components);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT:
      return unpack_attribute<std::uint16_t>(file, mesh, attribute, components);
    case TINYGLTF_COMPONENT_TYPE_FLOAT:
      return unpack_attribute<float>(file, mesh, attribute, components);
    default:
      return unpack_attribute<std::uint32_t>(file, mesh, attribute, components);
  }
}

}  // namespace

Unpacked unpack_draco(const File& file, const tinygltf::Primitive& primitive) {
  const tinygltf::Value& extension = member(primitive.extensions, kDracoExtension);
  if (!extension.IsObject()) return {};
  const std::string_view bytes = file.view(index_in(member(extension, "bufferView")));
  draco::DecoderBuffer stream;
  stream.Init(bytes.data(), bytes.size());
  check_draco_counts(file, stream);
  auto decoded = draco::Decoder().DecodeMeshFromBuffer(&stream);
  if (!decoded.ok()) file.fail("the Draco data is damaged: " + decoded.status().error_msg_string());
  const draco::Mesh& mesh = *decoded.value();

  Unpacked unpacked;
  for (const auto& [name, accessor] : primitive.attributes) {
    const int id = index_in(member(member(extension, "attributes"), name));
    if (id < 0) continue;
    const draco::PointAttribute* attribute = mesh.GetAttributeByUniqueId(id);
    if (attribute == nullptr) file.fail(fmt::format("the Draco data lacks the attribute {}", name));
    unpacked.attributes[accessor] =
        unpack_as(file, file.at(file.document.accessors, accessor, "accessor"), mesh, *attribute);
  }
  unpacked.indices.reserve(3 * std::size_t{mesh.num_faces()});
  for (std::uint32_t face = 0; face < mesh.num_faces(); ++face) {
    for (const draco::PointIndex& corner : mesh.face(draco::FaceIndex(face)))
      unpacked.indices.push_back(corner.value());
  }
  return unpacked;
}

}  // namespace tessera::gltf
