#include <cmath>

#include "tests/model/model_test.hpp"
#include "tests/model/samples.hpp"

namespace tessera {
namespace {

using Gltf = ModelTest;

GltfMaker triangle_with(const std::string& list = "materials", const std::string& items = "{}",
                        const std::string& primitive = "") {
  GltfMaker file;
  file.add_triangle();
  file.add_mesh("'attributes':{'POSITION':0}" + primitive);
  file.add(list, items);
  return file;
}

TEST_F(Gltf, FindsItsBufferWhereverItIs) {
  const GltfMaker file = triangle_with();
  for (const char* name : {"a b+é#.bin", "c%20d.bin", "100%.bin"}) folder.write(name, file.buffer + "more");
  for (const std::string& content :
       {file.gltf(), "\xef\xbb\xbf" + file.gltf(), file.glb(), file.gltf("a%20b+%C3%A9%23.bin"),
        file.gltf("a b+é#.bin"), file.gltf("c%20d.bin"), file.gltf("100%.bin")}) {
    const Mesh mesh = only_mesh("A.GLTF", content);
    EXPECT_EQ(front_area(mesh), 0.5);
    EXPECT_EQ(mesh.vertices[0].normal, Float3(0, 0, 1));
    EXPECT_THAT(said, IsEmpty());
  }
  folder.write("short.bin", "1234");
  EXPECT_THAT(error_of("a.gltf", file.gltf("short.bin")), HasSubstr("short.bin\" is cut short"));
  EXPECT_THAT(error_of("a.gltf", file.gltf("gone.bin")), HasSubstr("cannot find the buffer \"gone.bin\""));
  EXPECT_THAT(error_of("a.gltf", file.gltf("%2E%2E/a.bin")), HasSubstr("outside the asset root"));
}

TEST_F(Gltf, ReadsEveryPrimitiveMode) {
  const auto square = [&](int mode, const std::vector<std::uint16_t>& indices) {
    GltfMaker file;
    file.add_accessor(3, {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0});
    file.add_accessor(1, indices);
    file.add_mesh(fmt::format("'attributes':{{'POSITION':0}},'mode':{}{}", mode,
                              indices.empty() ? "" : ",'indices':1"));
    return only_mesh(file);
  };
  EXPECT_THAT(square(0, {}).points, ElementsAre(0, 1, 2, 3));
  EXPECT_THAT(square(1, {}).lines, ElementsAre(Segment{0, 1}, Segment{2, 3}));
  EXPECT_THAT(square(2, {}).lines, ElementsAre(Segment{0, 1}, Segment{1, 2}, Segment{2, 3}, Segment{3, 0}));
  EXPECT_THAT(square(3, {}).lines, ElementsAre(Segment{0, 1}, Segment{1, 2}, Segment{2, 3}));
  EXPECT_EQ(front_area(square(4, {0, 1, 2, 0, 2, 3})), 1);
  EXPECT_EQ(front_area(square(5, {0, 1, 3, 2})), 1);
  EXPECT_EQ(front_area(square(6, {})), 1);
  EXPECT_EQ(square(1, {2, 1}).bounds.low, Vec3(1, 0, 0));
}

TEST_F(Gltf, ReadsInterleavedQuantisedAndSparseAccessors) {
  GltfMaker file;
  file.add_view(bytes_of<std::int16_t>({0, 0, 0, 0, -32768, 0, 4, 0, 0, 0, 32767, 0, 9, 9, 9, 0, 0, 0}),
                ",'byteStride':12");
  file.add_view("\2");
  file.add_view(bytes_of<std::int16_t>({0, 3, 0}));
  file.add("accessors",
           "{'bufferView':0,'componentType':5122,'count':3.0,'type':'VEC3','sparse':{'count':1,"
           "'indices':{'bufferView':1,'componentType':5121},'values':{'bufferView':2}}}");
  file.add("accessors",
           "{'bufferView':0,'byteOffset':8,'componentType':5122,'normalized':true,'count':3,'type':'VEC2'}");
  file.add_accessor<std::uint8_t>(3, {255, 51, 0, 0, 0, 0, 0, 0, 0}, ",'normalized':true");
  file.add_mesh("'attributes':{'POSITION':0,'TEXCOORD_0':1,'COLOR_0':2}");
  const Mesh mesh = only_mesh(file);
  EXPECT_EQ(front_area(mesh), 6);
  EXPECT_EQ(mesh.vertices[0].uv, Float2(-1, 0));
  EXPECT_EQ(mesh.vertices[1].uv, Float2(1, 0));
  EXPECT_EQ(mesh.colors.at(0), Float4(1, 0.2, 0, 1));
}

TEST_F(Gltf, UnpacksDraco) {
  GltfMaker file = draco_square();
  EXPECT_EQ(front_area(only_mesh(file)), 1);
  // The count of vertices follows the stream's header and the kind of traversal.
  file.buffer.replace(12, 5, "\xff\xff\xff\xff\x07");
  EXPECT_THAT(error_of(file), HasSubstr("would unpack to more than"));
}

TEST_F(Gltf, PlacesInstancesAndCamerasOfItsScene) {
  GltfMaker file =
      triangle_with("nodes",
                    "{'translation':[10,0,0],'rotation':[0,0,1,1],'scale':[2,2,2],'children':[1,3]},"
                    "{'mesh':0,'matrix':[1,0,0,0,0,1,0,0,0,0,1,0,1,0,0,1],'camera':1},{'mesh':0},"
                    "{'mesh':0,'camera':0,'name':'front'}");
  file.add("scenes", "{'nodes':[0]}");
  file.add("cameras",
           "{'type':'perspective','perspective':{'yfov':1.5707963268,'znear':0.5}},"
           "{'name':'plan','type':'orthographic','orthographic':{'xmag':1,'ymag':3,'znear':0,'zfar':9}}");
  const Pose pose = read(file).rest;
  ASSERT_EQ(pose.parts.size(), 2);
  EXPECT_EQ(pose.parts[0].mesh, pose.parts[1].mesh);
  EXPECT_THAT(transform_point(pose.parts[0].to_model, {1, 0, 0}), IsNear(Vec3{10, 4, 0}));
  ASSERT_EQ(pose.cameras.size(), 2);
  EXPECT_EQ(pose.cameras[0].name, "front");
  EXPECT_NEAR(pose.cameras[0].fov, 90, 1e-6);
  EXPECT_FALSE(pose.cameras[0].far);
  EXPECT_EQ(pose.cameras[1].height, 6);
  EXPECT_THAT(transform_point(pose.cameras[1].to_model, {1, 0, 0}), IsNear(Vec3{10, 3, 0}));
}

TEST_F(Gltf, AnUnknownExtensionIsAnErrorIfRequiredAndElseAWarning) {
  EXPECT_THAT(error_of(triangle_with("extensionsRequired", "'KHR_texture_basisu'")),
              HasSubstr("requires the extension KHR_texture_basisu"));
  read(triangle_with("extensionsUsed", "'KHR_materials_unlit','EXT_lights_ies'"));
  EXPECT_THAT(said, ElementsAre(HasSubstr("EXT_lights_ies")));
}

TEST_F(Gltf, RefusesFaultyStructure) {
  struct Case {
    std::string list, items, primitive, cause;
  };
  const std::string indices = "'componentType':5121,'type':'SCALAR'";
  const std::vector<Case> cases{
      {"nodes", "{'mesh':1}", "", "mesh index 1 is out of range"},
      {"nodes", "{'mesh':-2}", "", "/nodes/0/mesh must be a whole number"},
      {"nodes", "{'mesh':0,'scale':[1,2]}", "", "/nodes/0/scale must be a list of 3 numbers"},
      {"nodes", "{'mesh':0,'children':[7]}", "", "node index 7 is out of range"},
      {"nodes", "{'mesh':0,'children':[1]},{'children':[0]}", "", "cycle"},
      {"nodes", "{'children':[1,1]},{'mesh':0}", "", "two parents"},
      {"nodes", "{'scale':[1e30,1,1],'children':[1]},{'scale':[1e30,1,1],'mesh':0}", "", "more than 1e37"},
      {"nodes", "{'camera':0}", "", "camera index 0 is out of range"},
      {"nodes", "{}", "", "nothing to draw"},
      {"nodes", "{'mesh':0,}", "", "a.gltf:6: error: invalid JSON"},
      {"deep", std::string(5000, '[') + std::string(5000, ']'), "", "nested more than"},
      {"materials", "{}", ",'material':1", "material index 1 is out of range"},
      {"materials", "{'normalTexture':{'index':0}}", ",'material':0", "texture index 0 is out of range"},
      {"materials", "{}", ",'mode':7", "unknown mode 7"},
      {"materials", "{}", ",'indices':0", "has elements of 3 numbers"},
      {"accessors", "{'bufferView':0,'count':36," + indices + "}", ",'indices':1",
       "vertex index 128 in accessor 1 is out of range"},
      {"accessors", "{'bufferView':0,'byteOffset':34,'count':3," + indices + "}", ",'indices':1",
       "needs 37 bytes"},
      {"accessors", "{'bufferView':1,'count':3," + indices + "}", ",'indices':1",
       "buffer view index 1 is out of range"},
      {"accessors", "{'count':2000000000," + indices + "}", ",'indices':1", "would unpack to more than"},
      {"accessors", "{'count':2,'componentType':5126,'type':'VEC3'}", ",'targets':[{'POSITION':1}]",
       "2 values of POSITION for 3"},
  };
  for (const Case& row : cases) {
    const std::string error = error_of(triangle_with(row.list, row.items, row.primitive));
    EXPECT_THAT(error, HasSubstr(row.cause));
  }
  GltfMaker file = triangle_with();
  file.buffer.replace(4, 4, bytes_of<float>({NAN}));
  EXPECT_THAT(error_of(file), HasSubstr("accessor 0 has a number that is NaN"));
  file.buffer.resize(20);
  EXPECT_THAT(error_of(file), HasSubstr("buffer view 0 runs past the end"));
}

struct GltfMaterial : ModelTest {
  Material material_from(const std::string& keys, const std::string& image = "'uri':'my%20map.png'") {
    folder.write("my map.png", picture_file({255, 255, 255, 51, 0, 0, 0, 255}));
    GltfMaker file = triangle_with("materials", "{" + keys + "}", ",'material':0");
    file.add("images", "{" + image + "},{'uri':'data:image/png;base64,unused'}");
    file.add("samplers", "{'magFilter':9728,'wrapS':33071,'wrapT':33648}");
    file.add("textures", "{'source':0},{'source':0,'sampler':0}");
    return read(file).materials.at(0).material;
  }
};

TEST_F(GltfMaterial, HasTheDefaultsOfTheSpecification) {
  const Material material = material_from("");
  EXPECT_EQ(material.shading, Shading::kPbr);
  EXPECT_EQ(material.alpha, AlphaMode::kOpaque);
  EXPECT_EQ(material.cull, Cull::kBack);
  EXPECT_EQ(Vec2(material.metallic, material.roughness), Vec2(1));
  EXPECT_EQ(material_from("'extensions':{'KHR_materials_unlit':{}}").shading, Shading::kUnlit);
}

TEST_F(GltfMaterial, TakesFactorsSamplersAndTransforms) {
  const Material material = material_from(
      "'alphaMode':'MASK','alphaCutoff':0.25,'doubleSided':true,'emissiveFactor':[1,0.5,0],"
      "'extensions':{'KHR_materials_emissive_strength':{'emissiveStrength':4}},"
      "'occlusionTexture':{'index':0,'strength':0.5},'pbrMetallicRoughness':{'baseColorTexture':{'index':1,'"
      "extensions':"
      "{'KHR_texture_transform':{'offset':[10,20],'scale':[2,3],'rotation':1.5707963268,'texCoord':1}}}}");
  EXPECT_EQ(material.cutoff, 0.25);
  EXPECT_EQ(material.cull, Cull::kNone);
  EXPECT_EQ(material.emissive, Vec3(4, 2, 0));
  EXPECT_EQ(material.textures[Slot::kOcclusion].picture, material.textures[Slot::kColor].picture);
  EXPECT_EQ(material.textures[Slot::kOcclusion].wrap_u, Wrap::kRepeat);
  EXPECT_EQ(material.textures[Slot::kColor].filter, Filter::kNearest);
  EXPECT_EQ(material.textures[Slot::kColor].wrap_u, Wrap::kClamp);
  EXPECT_EQ(material.textures[Slot::kColor].wrap_v, Wrap::kMirror);
  EXPECT_TRUE(material.textures[Slot::kColor].uses_second_uvs);
  EXPECT_THAT(material.textures[Slot::kColor].uv_transform * Vec3(1, 1, 1), IsNear(Vec3{13, 18, 1}));
}

TEST_F(GltfMaterial, ImagesMayBeEmbeddedOrMissingButNotDamaged) {
  const std::string glow = "'emissiveFactor':[1,1,1],'emissiveTexture':{'index':0}";
  const std::string png = picture_file({1, 2, 3, 4});
  EXPECT_THAT(
      material_from(glow, "'uri':'" + data_uri(png) + "'").textures[Slot::kEmissive].picture->image().rgba,
      ElementsAre(1, 2, 3, 4));
  EXPECT_EQ(material_from(glow, "'uri':'gone.png'").emissive, Vec3(0));
  EXPECT_THAT(said, ElementsAre(HasSubstr("gone.png")));
  EXPECT_THAT([&] { material_from(glow, "'bufferView':0"); },
              testing::ThrowsMessage<Error>(HasSubstr("a.gltf (image 0)")));
}

TEST_F(GltfMaterial, ConvertsSpecularGlossiness) {
  const auto old = [&](const std::string& keys) {
    return material_from("'extensions':{'KHR_materials_pbrSpecularGlossiness':{" + keys + "}}");
  };
  const Material gold =
      old("'diffuseFactor':[0,0,0,1],'specularFactor':[1,0.75,0.25],'glossinessFactor':0.75");
  EXPECT_THAT(Vec4(Vec3(gold.color), gold.metallic), IsNear(Vec4{1, 0.75, 0.25, 1}));
  EXPECT_EQ(gold.roughness, 0.25);
  const Material paint = old("'diffuseFactor':[0.5,0.25,0,1],'specularFactor':[0.04,0.04,0.04]");
  EXPECT_THAT(Vec4(Vec3(paint.color), paint.metallic), IsNear(Vec4{0.5, 0.25, 0, 0}));
  const Material mapped = old("'diffuseFactor':[0,0,0,1],'specularGlossinessTexture':{'index':0}");
  EXPECT_THAT(mapped.textures[Slot::kColor].picture->image().rgba,
              ElementsAre(255, 255, 255, 255, 0, 0, 0, 255));
  EXPECT_THAT(mapped.textures[Slot::kMetallicRoughness].picture->image().rgba,
              ElementsAre(255, 204, 255, 255, 255, 0, 0, 255));
}

TEST_F(GltfMaterial, EmptyExtensionsHaveTheDefaultsOfTheirSpecifications) {
  const Material m = material_from(
      "'extensions':{'KHR_materials_clearcoat':{},'KHR_materials_sheen':{},'KHR_materials_specular':{},"
      "'KHR_materials_ior':{},'KHR_materials_iridescence':{},'KHR_materials_anisotropy':{}}");
  EXPECT_EQ(Vec3(m.clearcoat, m.clearcoat_roughness, m.clearcoat_normal_scale), Vec3(0, 0, 1));
  EXPECT_EQ(Vec4(m.sheen_color, m.sheen_roughness), Vec4(0));
  EXPECT_EQ(Vec4(m.specular_color, m.specular_strength), Vec4(1));
  EXPECT_EQ(Vec4(m.iridescence, m.iridescence_ior, m.iridescence_thickness_minimum,
                 m.iridescence_thickness_maximum),
            Vec4(0, 1.3, 100, 400));
  EXPECT_EQ(Vec3(m.ior, m.anisotropy_strength, m.anisotropy_rotation), Vec3(1.5, 0, 0));
}

TEST_F(GltfMaterial, TakesExtensionsAndClampsWildValues) {
  const Material m = material_from(
      "'extensions':{'KHR_materials_clearcoat':{'clearcoatFactor':7,'clearcoatNormalTexture':{'index':0,'"
      "scale':2}},"
      "'KHR_materials_sheen':{'sheenColorFactor':[1,-1,0.5]},'KHR_materials_ior':{'ior':0},"
      "'KHR_materials_specular':{'specularColorFactor':[3,1,0]},"
      "'KHR_materials_anisotropy':{'anisotropyRotation':1.5707963268}}");
  EXPECT_EQ(Vec2(m.clearcoat, m.clearcoat_normal_scale), Vec2(1, 2));
  EXPECT_TRUE(m.textures[Slot::kClearcoatNormal]);
  EXPECT_EQ(m.sheen_color, Vec3(1, 0, 0.5));
  EXPECT_EQ(m.color, Color(1));
  EXPECT_EQ(m.specular_color, Vec3(3, 1, 0));
  EXPECT_GE(m.ior, 1000);
  EXPECT_NEAR(m.anisotropy_rotation, 90, 1e-6);
  EXPECT_THAT([&] { material_from("'extensions':{'KHR_materials_ior':{'ior':[1]}}"); },
              testing::ThrowsMessage<Error>(HasSubstr("KHR_materials_ior/ior must be a number")));
}

TEST_F(GltfMaterial, GlassKeepsItsProperties) {
  const Material glass = material_from(
      "'extensions':{'KHR_materials_transmission':{'transmissionFactor':0.75},"
      "'KHR_materials_volume':{'thicknessFactor':2,'attenuationColor':[1,0.5,0],'attenuationDistance':3},"
      "'KHR_materials_dispersion':{'dispersion':0.5}}");
  EXPECT_EQ(glass.alpha, AlphaMode::kOpaque);
  EXPECT_EQ(glass.color.a, 1);
  EXPECT_EQ(glass.transmission, 0.75);
  EXPECT_EQ(glass.thickness, 2);
  EXPECT_EQ(glass.attenuation_color, Vec3(1, 0.5, 0));
  EXPECT_EQ(glass.attenuation_distance, 3);
  EXPECT_EQ(glass.dispersion, 0.5);
  EXPECT_FALSE(material_from("'extensions':{'KHR_materials_volume':{}}").attenuation_distance);
}

}  // namespace
}  // namespace tessera
