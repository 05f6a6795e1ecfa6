#include "tests/model/samples.hpp"

#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>

#include <array>

namespace tessera {
namespace {

constexpr std::array<float, 18> kSquareCorners{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0};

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

std::vector<SampleFile> sample_models() {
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
       "f 1 2 \\\n3 4 5\nusemtl m\nf 1/1/1 2/2/1 -1//1\nl 1 2 3\np 4\n"},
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
  };
}

}  // namespace tessera
