#include "tests/model/samples.hpp"

#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>

#include <meshoptimizer.h>
#include <zlib.h>

#include <array>
#include <cstring>

#include "core/base/files.hpp"

namespace tessera {
namespace {

constexpr std::array<float, 18> kSquareCorners{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0};

std::string source_file(const std::string& name) {
  return std::string(read_file(TESSERA_SOURCE_DIR "/" + name).view);
}

GltfMaker animated_gltf_sample() {
  GltfMaker file;
  file.add_triangle();
  file.add_accessor(2, {0, 0, 1, 0, 0, 1});
  file.add_accessor<std::uint8_t>(1, {0, 1, 2});
  file.add_accessor<std::uint8_t>(4, {0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0});
  file.add_accessor<std::uint8_t>(4, {255, 0, 0, 0, 255, 0, 0, 0, 128, 127, 0, 0}, ",'normalized':true");
  file.add_accessor(1, {0, 1});
  file.add_accessor(4, {0, 0, 0, 1, 0, 0, 1, 0});
  file.add_accessor(3, {0, 0, 1, 0, 0, 1, 0, 0, 1});
  file.add("accessors",
           "{'componentType':5126,'count':3,'type':'VEC3','sparse':{'count':2,"
           "'indices':{'bufferView':2,'componentType':5121},'values':{'bufferView':0}}}");
  file.add("images",
           fmt::format("{{'bufferView':{}}}", file.add_view(picture_file({9, 8, 7, 99, 1, 2, 3, 255}))));
  file.add("samplers", "{'magFilter':9728,'wrapS':33648}");
  file.add("textures", "{'source':0,'sampler':0}");
  file.add("materials",
           "{'alphaMode':'BLEND','doubleSided':true,'normalTexture':{'index':0,'texCoord':1},"
           "'pbrMetallicRoughness':{'baseColorTexture':{'index':0,"
           "'extensions':{'KHR_texture_transform':{'scale':[2,2],'rotation':1}}}}}");
  file.add("materials",
           "{'alphaMode':'MASK','extensions':{'KHR_materials_pbrSpecularGlossiness':"
           "{'specularGlossinessTexture':{'index':0}}}}");
  file.add_mesh(
      "'attributes':{'POSITION':0,'TEXCOORD_0':1,'JOINTS_0':3,'WEIGHTS_0':4,'NORMAL':7,'COLOR_0':4},"
      "'indices':2,'material':0,'targets':[{'POSITION':8}]",
      ",'weights':[0.5]");
  file.add(
      "materials",
      "{'extensions':{'KHR_materials_clearcoat':{'clearcoatFactor':1,'clearcoatNormalTexture':{'index':0}},"
      "'KHR_materials_sheen':{'sheenColorFactor':[1,0,1]},'KHR_materials_ior':{'ior':2},"
      "'KHR_materials_specular':{'specularFactor':0.5},'KHR_materials_iridescence':{'iridescenceFactor':1},"
      "'KHR_materials_anisotropy':{'anisotropyStrength':0.5,'anisotropyRotation':1}}}");
  file.extensions =
      "'KHR_materials_variants':{'variants':[{'name':'v'}]},"
      "'KHR_lights_punctual':{'lights':[{'type':'spot','intensity':9,'spot':{'outerConeAngle':1}}]}";
  file.add("meshes",
           "{'primitives':[{'attributes':{'POSITION':0},'mode':5,'material':1},"
           "{'attributes':{'POSITION':0},'material':2,"
           "'extensions':{'KHR_materials_variants':{'mappings':[{'material':0,'variants':[0]}]}}}]}");
  file.add("cameras", "{'type':'perspective','perspective':{'yfov':1,'znear':0.1}}");
  file.add("nodes",
           "{'mesh':0,'skin':0,'children':[1]},{'mesh':1,'scale':[1,2,1]},{'camera':0,'translation':[0,0,5],"
           "'extensions':{'KHR_lights_punctual':{'light':0}}}");
  file.add("skins", "{'joints':[1,2]}");
  file.add("scenes", "{'nodes':[0,2]}");
  file.add("animations",
           "{'samplers':[{'input':5,'output':6},{'input':5,'output':5,'interpolation':'STEP'}],"
           "'channels':[{'sampler':0,'target':{'node':1,'path':'rotation'}},"
           "{'sampler':1,'target':{'node':0,'path':'weights'}}]}");
  return file;
}

}  // namespace

std::string binary_stl_square(const std::string& header) {
  std::string file = header + std::string(80 - header.size(), ' ') + bytes_of<std::uint32_t>({2});
  for (const float* first : {&kSquareCorners[0], &kSquareCorners[9]}) {
    file.append(12, '\0').append(bytes_of(std::vector(first, first + 9))).append(2, '\0');
  }
  return file;
}

GltfMaker draco_square() {
  draco::TriangleSoupMeshBuilder builder;
  builder.Start(2);
  const int positions = builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
  for (std::uint32_t face = 0; face < 2; ++face) {
    const float* first = &kSquareCorners[9 * face];
    builder.SetAttributeValuesForFace(positions, draco::FaceIndex(face), first, first + 3, first + 6);
  }
  draco::EncoderBuffer packed;
  draco::Encoder().EncodeMeshToBuffer(*builder.Finalize(), &packed);

  GltfMaker file;
  file.add_view({packed.data(), packed.size()});
  file.add("extensionsRequired", "'KHR_draco_mesh_compression'");
  file.add("accessors",
           "{'componentType':5126,'count':4,'type':'VEC3'},{'componentType':5123,'count':6,'type':'SCALAR'}");
  file.add_mesh(
      "'attributes':{'POSITION':0},'indices':1,"
      "'extensions':{'KHR_draco_mesh_compression':{'bufferView':0,'attributes':{'POSITION':0}}}");
  return file;
}

int add_meshopt_view(GltfMaker& file, const std::string& elements, std::size_t stride,
                     const std::string& mode, const std::string& filter) {
  const std::size_t count = elements.size() / stride;
  std::vector<unsigned char> packed(65536);
  std::vector<unsigned> indices(elements.size() / 4);
  std::memcpy(indices.data(), elements.data(), 4 * indices.size());
  packed.resize(mode == "ATTRIBUTES"
                    ? meshopt_encodeVertexBuffer(packed.data(), packed.size(), elements.data(), count, stride)
                : mode == "INDICES"
                    ? meshopt_encodeIndexSequence(packed.data(), packed.size(), indices.data(), count)
                    : meshopt_encodeIndexBuffer(packed.data(), packed.size(), indices.data(), count));
  return file.add_view(
      bytes_of(packed),
      fmt::format(",'extensions':{{'EXT_meshopt_compression':{{'buffer':0,'byteOffset':{},'byteLength':{},"
                  "'byteStride':{},'count':{},'mode':'{}','filter':'{}'}}}}",
                  file.buffer.size(), packed.size(), stride, count, mode, filter));
}

std::string package_3mf(const std::string& model) {
  const auto words = [](std::initializer_list<std::size_t> numbers) {
    return bytes_of(std::vector<std::uint32_t>(numbers.begin(), numbers.end()));
  };
  const std::vector<SampleFile> parts{
      {"_rels/.rels", "<Relationships><Relationship Target='/a' Type='/3dmodel'/></Relationships>"},
      {"a", model},
      {"a.png", picture_file({1, 2, 3, 4})}};
  std::string body;
  std::string directory;
  for (const auto& [name, content] : parts) {
    const uLong checksum = crc32_z(0, reinterpret_cast<const Bytef*>(content.data()), content.size());
    // Version 1.0, stored as it is, with no date.
    const std::string entry = words({10, 0}) + std::string(2, '\0') +
                              words({checksum, content.size(), content.size(), name.size()});
    directory.append("PK\1\2\12\3").append(entry).append(10, '\0').append(words({body.size()})).append(name);
    body.append("PK\3\4").append(entry).append(name).append(content);
  }
  return body + directory + "PK\5\6" + words({0, parts.size() * 0x10001, directory.size(), body.size()}) +
         std::string(2, '\0');
}

std::string sample_3mf_model() {
  return R"(<model unit="inch"><resources>
<basematerials id="1"><base displaycolor="#ff0000"/></basematerials>
<colorgroup id="2"><color color="#00ff0080"/></colorgroup>
<compositematerials id="3" matid="1" matindices="0 0"><composite values="1 .5"/></compositematerials>
<texture2d id="4" path="/a.png"/><texture2dgroup id="5" texid="4"><tex2coord u="0" v="1"/></texture2dgroup>
<multiproperties id="6" pids="3 2 5" blendmethods="mix multiply"><multi pindices="0 0"/></multiproperties>
<object id="7" pid="2" pindex="0"><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/>
<vertex x="0" y="1" z="0"/></vertices><triangles><triangle v1="0" v2="1" v3="2" pid="6" p1="0"/>
<triangle v1="0" v2="2" v3="1"/></triangles></mesh></object>
<object id="8"><components><component path="/a" objectid="7"/></components></object>
</resources><build><item objectid="8" transform="1 0 0 0 1 0 0 0 1 2 3 4"/></build></model>)";
}

std::vector<SampleFile> sample_models() {
  GltfMaker meshopt;
  add_meshopt_view(meshopt, bytes_of<std::int32_t>({0, 0, 0, 1, 0, 0, 0, 1, 0}), 12, "ATTRIBUTES",
                   "EXPONENTIAL");
  add_meshopt_view(meshopt, bytes_of<std::uint32_t>({0, 1, 2}), 4, "TRIANGLES");
  meshopt.add("accessors",
              "{'bufferView':0,'componentType':5126,'count':3,'type':'VEC3'},"
              "{'bufferView':1,'componentType':5125,'count':3,'type':'SCALAR'}");
  meshopt.add_mesh("'attributes':{'POSITION':0},'indices':1");
  meshopt.add("nodes",
              "{'mesh':0,'extensions':{'EXT_mesh_gpu_instancing':{'attributes':{'TRANSLATION':0}}}}");
  const std::string ply_elements =
      " 1.0\ncomment TextureFile a.png\nelement vertex 3\nproperty float x\nproperty float y\nproperty float "
      "z\n"
      "element face 1\nproperty uchar red\nproperty list uchar float texcoord\n"
      "property list uchar short vertex_indices\nend_header\n";
  const auto big = std::endian::big;
  return {
      {"a.mtl",
       "newmtl m\nKd 1 .5 0\nKs 1 1 1\nNs 9\nd .5\nmap_Kd -s 2 2 1 -o .5 0 a.png\nmap_d -clamp on a.png\n"},
      {"a.obj",
       "mtllib a.mtl\nv 0 0 0 1 0 0\nv 2 0 0\nv 2 2 1e-1\nv 1 .5 0\nv 0 2 0\nvt 0 0\nvt 1 1\nvn 0 0 1\ns 1\n"
       "o a\ng b\nf 1 2 \\\n3 4 5\ng c\nusemtl m\nf 1/1/1 2/2/1 -1//1\nl 1 2 3\np 4\n"},
      {"text.stl",
       "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 "
       "0\nendloop\nendfacet\nendsolid"},
      {"binary.stl", binary_stl_square("solid square")},
      {"text.ply", "ply\nformat ascii" + ply_elements + "0 0 0\n1 0 0\n0 1 0\n200 6 0 0 1 0 0 1 3 0 1 2"},
      {"binary.ply", "ply\nformat binary_big_endian" + ply_elements +
                         bytes_of<float>({0, 0, 0, 1, 0, 0, 0, 1, 0}, big) + "\310\6" +
                         bytes_of<float>({0, 0, 1, 0, 0, 1}, big) + "\3" +
                         bytes_of<std::int16_t>({0, 1, 2}, big)},
      {"a.gltf", animated_gltf_sample().gltf()},
      {"a.glb", animated_gltf_sample().glb()},
      {"draco.glb", draco_square().glb()},
      {"meshopt.glb", meshopt.glb()},
      {"a.off",
       "STCNOFF\n4 3 0\n0 0 0 0 0 1 1 0 0 1 0 0\n1 0 0 0 0 1 0 1 0 1 1 0\n# c\n1 1 0 0 0 1 0 0 1 1 1 1\n0 1 "
       "0 0 0 1 1 1 1 1 0 1\n4 0 1 2 3 255 0 0\n2 0 2\n3 0 1 2"},
      {"text.fbx", source_file("tests/model/files/text.fbx")},
      {"binary.fbx", source_file("tests/model/files/binary.fbx")},
      {"later-meshopt.glb", source_file("tests/files/cases/gltf-ratified/khr.glb")},
      {"a.3mf", package_3mf(sample_3mf_model())},
  };
}

}  // namespace tessera
