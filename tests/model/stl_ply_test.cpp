#include <cmath>

#include "tests/model/model_test.hpp"
#include "tests/model/samples.hpp"

namespace tessera {
namespace {

using Stl = ModelTest;
using Ply = ModelTest;

constexpr const char* kPlySquare =
    "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n{}"
    "end_header\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n{}";

std::string ply_square(const std::string& header, const std::string& body) {
  return fmt::format(kPlySquare, header, body);
}

TEST_F(Stl, ReadsEveryFormOfTheSameSquare) {
  const std::string text =
      "solid facet of a part\r\n facet normal 0 0 0\r\n outer loop\r\n"
      "vertex 0 0 0\r\nvertex 1.0e+00 0 0\r\nvertex 1 1 0\r\nendloop\r\nendfacet\r\nendsolid facet of a "
      "part\r\n"
      "SOLID\nFACET NORMAL nan nan nan OUTER LOOP VERTEX 0 0 0 VERTEX 1 1 0 VERTEX 0 1 0 ENDLOOP ENDFACET "
      "ENDSOLID";
  for (const std::string& content :
       {text, "\xef\xbb\xbf" + text, binary_stl_square(""), binary_stl_square("solid a\n"),
        binary_stl_square("solid a") + "padding"}) {
    const Mesh mesh = only_mesh("A.STL", content);
    EXPECT_EQ(front_area(mesh), 1);
    ASSERT_EQ(mesh.vertices.size(), 4);
    EXPECT_EQ(mesh.vertices[0].normal, Float3(0, 0, 1));
  }
}

TEST_F(Stl, RefusesFaults) {
  EXPECT_THAT(error_of("a.stl", binary_stl_square("").replace(80, 4, "\xff\xff\xff\x00", 4)),
              HasSubstr("cut short: it has 2 of its 16777215 triangles"));
  EXPECT_THAT(error_of("a.stl", binary_stl_square("").replace(150, 4, bytes_of<float>({NAN}))),
              HasSubstr("triangle 2 has a coordinate that is NaN"));
  EXPECT_THAT(error_of("a.stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nendloop"),
              HasSubstr("a.stl:5: error: expected \"vertex\", not \"endloop\""));
  EXPECT_THAT(error_of("a.stl", "solid\nendsolid"), HasSubstr("nothing to draw"));
}

TEST_F(Ply, ReadsBinaryInEitherOrderAfterAnyLineEnding) {
  for (const std::endian order : {std::endian::little, std::endian::big}) {
    for (const std::string feed : {"\n", "\r\n"}) {
      std::string file;
      for (const char* line :
           {"ply",
            order == std::endian::big ? "format binary_big_endian 1.0" : "format binary_little_endian 1.0",
            "comment made up", "element vertex 3", "property uchar red", "property uint8 green",
            "property uchar blue", "property double x", "property float64 y", "property double z",
            "property list uchar short extra", "element other 1", "property int x", "element face 1",
            "property list ushort uint vertex_index", "end_header"}) {
        file += line + feed;
      }
      for (const Vec2 corner : {Vec2{0, 0}, Vec2{2, 0}, Vec2{0, 3}}) {
        file += "\n\xff\x33" + bytes_of<double>({7e6 + corner.x / 100, corner.y, 0}, order) + "\1ab";
      }
      file += "skip" + bytes_of<std::uint16_t>({3}, order) + bytes_of<std::uint32_t>({0, 1, 2}, order);
      const Mesh mesh = only_mesh("a.ply", file);
      EXPECT_NEAR(front_area(mesh), 0.03, 1e-7);
      EXPECT_THAT(mesh.colors.at(0), IsNear(Vec4{10 / 255.0 / 12.92, 1, 0.0331048, 1}));
    }
  }
}

TEST_F(Ply, KeepsQuadsAndReadsStripsEdgesAndPoints) {
  const Mesh quad =
      only_mesh("a.ply", ply_square("element face 1\nproperty list uchar int vertex_indices\n", "4 0 1 2 3"));
  EXPECT_THAT(quad.polygons.corners, ElementsAre(0, 1, 2, 3));
  const std::string strips =
      ply_square("element tristrips 1\nproperty list int int vertex_indices\n", "6 2 -1 0 1 3 2");
  EXPECT_EQ(front_area(only_mesh("a.ply", strips)), 1);
  const std::string edges = ply_square("element edge 1\nproperty int vertex1\nproperty int vertex2\n", "3 1");
  EXPECT_THAT(only_mesh("a.ply", edges).lines, ElementsAre(Segment{3, 1}));
  EXPECT_THAT(only_mesh("a.ply", ply_square("element face 0\n", "")).points, ElementsAre(0, 1, 2, 3));
}

TEST_F(Ply, FacesMayCarryTheirOwnUvsAndColours) {
  folder.write("my skin.png", picture_file({1, 2, 3, 255}));
  const Model model = read(
      "a.ply",
      ply_square("comment TextureFile my skin.png\nelement face 2\nproperty list uchar int vertex_indices\n"
                 "property list uchar float texcoord\nproperty uchar red\nproperty uchar alpha\n",
                 "3 0 1 2 6 0 0 1 0 1 1 255 0\n3 0 2 3 6 .5 .25 0 0 0 0 0 0\n"));
  const Mesh& mesh = *model.rest.parts.at(0).mesh;
  EXPECT_EQ(mesh.vertices[mesh.triangles[1][0]].uv, Float2(0.5, 0.75));
  EXPECT_EQ(mesh.colors[mesh.triangles[0][0]], Float4(1));
  EXPECT_EQ(mesh.colors[mesh.triangles[1][0]], Float4(0, 1, 1, 1));
  EXPECT_TRUE(model.materials.at(0).material.textures[Slot::kColor]);
}

TEST_F(Ply, RefusesFaults) {
  const std::string faces = "element face 1\nproperty list int int vertex_indices\n";
  const std::map<std::string, std::string> causes{
      {ply_square(faces, "3 0 1 4"), "a.ply:14: error: face 0 has the vertex index 4, which is out of range"},
      {ply_square(faces, "3 0 -1 2"), "out of range"},
      {ply_square(faces, "-3 0 1 2"), "a list has the length -3"},
      {ply_square(faces, "2000000000 0 1 2"), "cut short"},
      {ply_square("element face 99999999999\nproperty int a\n", ""), "cut short"},
      {ply_square("property quad w\n", ""), "a.ply:7: error: expected a type"},
      {"ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\n" + faces +
           "end_header\nnan 0\n3 0 0 0",
       "NaN"},
      {"plx\n", "expected \"ply\""},
  };
  for (const auto& [file, cause] : causes) EXPECT_THAT(error_of("a.ply", file), HasSubstr(cause));
}

TEST_F(Ply, EachFaceTakesTheTextureOfItsNumber) {
  folder.write("one.png", picture_file({1, 2, 3, 255}));
  folder.write("two.png", picture_file({1, 2, 3, 255, 4, 5, 6, 255}));
  const std::string header =
      "comment TextureFile one.png\ncomment TextureFile two.png\nelement face 3\n"
      "property list uchar int vertex_indices\nproperty list uchar float texcoord\nproperty int texnumber\n";
  const std::string faces = "2 0 1 0 0\n4 0 1 2 3 8 0 0 1 0 1 1 0 1 1\n3 0 1 2 6 0 0 1 0 1 1 ";
  const Model model = read("a.ply", ply_square(header, faces + "0\n"));
  ASSERT_EQ(model.rest.parts.size(), 2);
  for (const int i : {0, 1}) {
    const ModelPart& part = model.rest.parts[i];
    EXPECT_EQ(
        model.materials.at(part.material.value_or(9)).material.textures[Slot::kColor].picture->image().width,
        1 + i);
    EXPECT_EQ(front_area(*part.mesh), 0.5 * (1 + i));
    EXPECT_THAT(part.mesh->polygons.starts, ElementsAre(0, 3 + i));
  }
  EXPECT_FALSE(read("a.ply", ply_square(header, faces + "-1\n")).rest.parts.at(0).material);
  EXPECT_THAT(error_of("a.ply", ply_square(header, faces + "2\n")), HasSubstr("texnumber 2"));
}

TEST_F(Stl, TextMayBePaddedWithZeros) {
  const std::string text =
      "solid\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 "
      "0\nendloop\nendfacet\nendsolid\n";
  for (const std::size_t zeros : {1, 2, 600})
    EXPECT_EQ(front_area(only_mesh("a.stl", text + std::string(zeros, '\0'))), 0.5);
}

}  // namespace
}  // namespace tessera
