#include <fmt/format.h>
#include <sys/resource.h>

#include <cstdlib>
#include <iostream>

#include "tests/image/plain_png.hpp"
#include "tests/model/model_test.hpp"
#include "tests/model/samples.hpp"
#include "tests/support/listener.hpp"

namespace tessera {
namespace {

/// A valid black picture of one bit a pixel, which deflate shrinks a thousandfold.
std::string black_png(int side) {
  return plain_png::file_of({.width = side, .height = side, .color_type = 0, .depth = 1},
                            std::string(static_cast<std::size_t>(side) * (side / 8 + 1), '\0'), 1 << 20);
}

struct ModelLimitsDeathTest : ModelTest {
  /// Reads the file in a process that may have 1 GB of memory, so that asking first and refusing later fails.
  void expect_refusal(const std::string& name, const std::string& content, const std::string& cause) {
    const auto read_capped = [&] {
#ifndef __SANITIZE_ADDRESS__  // Which reserves terabytes.
      const rlimit cap{1 << 30, 1 << 30};
      setrlimit(RLIMIT_DATA, &cap);
#endif
      std::cerr << error_of(name, content);
      std::_Exit(2);
    };
    EXPECT_EXIT(read_capped(), testing::ExitedWithCode(2), HasSubstr(cause)) << name;
  }
};

TEST_F(ModelLimitsDeathTest, ASmallFileThatClaimsToBeHugeIsRefused) {
  expect_refusal("a.stl", binary_stl_square("").replace(80, 4, "\xff\xff\xff\x05"), "2 of its 100663295");
  for (const std::string format : {"ascii", "binary_little_endian"}) {
    const auto ply = [&format](const std::string& vertices, const std::string& rest) {
      return fmt::format("ply\nformat {} 1.0\nelement vertex {}\nproperty float x\nproperty float y\n{}",
                         format, vertices, rest);
    };
    expect_refusal("a.ply", ply("99000000", "end_header\n0 0\n"), "counts 99000000");
    expect_refusal(
        "a.ply",
        ply("0", "element face 1\nproperty list uint int vertex_indices\nend_header\n4000000000 0 0\n"),
        "cut short");
  }
  expect_refusal("a.obj", "v 0 0 0\nf 1 1 4000000000\n", "out of range");

  GltfMaker file;
  file.add("accessors", "{'count':99000000,'componentType':5126,'type':'VEC3'}");
  file.add_mesh("'attributes':{'POSITION':0}");
  expect_refusal("a.gltf", file.gltf(), "would unpack to more than");
}

TEST_F(ModelLimitsDeathTest, InstancesThatMultiplyOutAreRefused) {
  GltfMaker parts;
  parts.add_triangle();
  std::string primitives = "'attributes':{'POSITION':0}";
  for (int i = 0; i < 1500; ++i) {
    primitives += "},{'attributes':{'POSITION':0}";
    parts.add("nodes", "{'mesh':0}");
  }
  parts.add_mesh(primitives);
  expect_refusal("a.gltf", parts.gltf(),
                 "parts once its instances are multiplied out, and the limit is 2000000");

  GltfMaker points;
  points.add("accessors", "{'count':500000,'componentType':5126,'type':'VEC3'}");
  GltfMaker morphs = points;
  points.add_mesh("'attributes':{'POSITION':0},'mode':0");
  morphs.add_mesh("'attributes':{'POSITION':0},'mode':0,'targets':[{'POSITION':0}]");
  for (int i = 0; i < 1001; ++i) {
    points.add("nodes", "{'mesh':0}");
    morphs.add("nodes", "{'mesh':0}");
  }
  expect_refusal("a.gltf", points.gltf(), "500500000 triangles, lines and points");
  expect_refusal("a.gltf", morphs.gltf(), "would unpack to more than");
}

TEST_F(ModelLimitsDeathTest, TexturesThatAddUpToTooMuchAreRefused) {
  const std::string largest = black_png(16384);
  GltfMaker file;
  file.add_triangle();
  std::string obj = "mtllib a.mtl\nv 0 0 0\n";
  std::string mtl;
  for (int i = 0; i < 9; ++i) {
    folder.write(fmt::format("{}.png", i), largest);
    obj += fmt::format("usemtl {}\np 1\n", i);
    mtl += fmt::format("newmtl {0}\nmap_Kd {0}.png\n", i);
    file.add("images", fmt::format("{{'uri':'{}.png'}}", i));
    file.add("textures", fmt::format("{{'source':{}}}", i));
    file.add("materials", fmt::format("{{'emissiveTexture':{{'index':{}}}}}", i));
    file.add_mesh(fmt::format("'attributes':{{'POSITION':0}},'material':{}", i));
  }
  folder.write("a.mtl", mtl);
  expect_refusal("a.obj", obj, "2415919104 texels");
  expect_refusal("a.gltf", file.gltf(), "2415919104 texels");

  folder.write("0.png", black_png(16392));
  expect_refusal("a.obj", "mtllib a.mtl\nv 0 0 0\nusemtl 0\np 1\n", "a side may be at most 16384");
}

TEST_F(ModelLimitsDeathTest, TexturesThatMaterialsMultiplyAreRefused) {
  folder.write("a.png", black_png(1024));
  GltfMaker file;
  file.add_triangle();
  file.add_mesh("'attributes':{'POSITION':0},'material':0");
  file.add("images", "{'uri':'a.png'}");
  file.add("textures", "{'source':0}");
  std::string obj = "mtllib a.mtl\nv 0 0 0\n";
  std::string mtl;
  for (int i = 0; i < 2048; ++i) {
    obj += fmt::format("usemtl {}\np 1\n", i);
    mtl += fmt::format("newmtl {}\nmap_d a.png\n", i);
    file.add(
        "materials",
        "{'extensions':{'KHR_materials_pbrSpecularGlossiness':{'specularGlossinessTexture':{'index':0}}}}");
  }
  folder.write("a.mtl", mtl);
  expect_refusal("a.obj", obj, "texels in its textures");
  expect_refusal("a.gltf", file.gltf(), "texels in its textures");
}

/// Each way in which a model can name another file.
struct ModelReferences : ModelTest {
  std::vector<std::string> errors_for(const std::string& name) {
    GltfMaker file;
    file.add_triangle();
    file.add_mesh("'attributes':{'POSITION':0},'material':0");
    file.add("materials", "{'emissiveTexture':{'index':0}}");
    file.add("textures", "{'source':0}");
    file.add("images", "{'uri':'" + name + "'}");
    folder.write("a.mtl", "newmtl m\nmap_Kd " + name);
    return {error_of("a.gltf", file.gltf()), error_of("a.gltf", file.gltf(name)),
            error_of("a.obj", "v 0 0 0\np 1\nmtllib " + name),
            error_of("a.obj", "mtllib a.mtl\nv 0 0 0\nusemtl m\np 1\n"),
            error_of("a.ply", "ply\nformat ascii 1.0\ncomment TextureFile " + name +
                                  "\nelement vertex 1\nproperty float x\nproperty float y\nproperty float u\n"
                                  "property float v\nend_header\n0 0 0 0\n")};
  }
};

TEST_F(ModelReferences, NeverOpenANetworkAddress) {
  const Listener server;
  EXPECT_THAT(errors_for(server.url("a.png")), testing::Each(HasSubstr("network address")));
  EXPECT_FALSE(server.was_called());
}

TEST_F(ModelReferences, NeverLeaveTheAssetRoot) {
  const TempFolder elsewhere;
  const std::filesystem::path outside = elsewhere.write("private.png", picture_file({1, 2, 3, 4}));
  std::filesystem::create_symlink(outside, folder / "link.png");
  for (const std::string& name : std::vector<std::string>{
           outside, "file://" + outside.string(), outside.lexically_relative(folder.path()), "link.png"}) {
    EXPECT_THAT(errors_for(name), testing::Each(HasSubstr("outside the asset root"))) << name;
  }
}

TEST_F(ModelLimitsDeathTest, GltfJsonIsHeldToItsLimits) {
  const auto file_with = [](const std::string& list, std::size_t count) {
    std::string text = R"({"asset": {"version": "2.0"}, ")" + list + "\": [{}";
    for (std::size_t i = 1; i < count; ++i) text += ",{}";
    return text + "]}";
  };
  expect_refusal("a.gltf", file_with("nodes", 4'000'000), "objects in its JSON, and the limit is 4000000");
  expect_refusal("a.gltf", file_with("materials", 100'001), "100001 materials");
}

#ifndef __SANITIZE_ADDRESS__
TEST_F(ModelLimitsDeathTest, ATextureThatDoesNotFitInMemorySaysSo) {
  folder.write("big.png", black_png(16384));
  folder.write("a.mtl", "newmtl a\nmap_Kd big.png\n");
  expect_refusal("a.obj", "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\n",
                 "out of memory");
}
#endif

}  // namespace
}  // namespace tessera
