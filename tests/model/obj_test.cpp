#include <cstdlib>
#include <random>

#include "core/base/threads.hpp"
#include "core/model/words.hpp"
#include "tests/model/model_test.hpp"

namespace tessera {
namespace {

constexpr const char* kObjSquare = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";

struct Obj : ModelTest {
  Mesh square_with(const std::string& more) { return only_mesh("a.obj", kObjSquare + more); }

  Material material_from(const std::string& statements) {
    folder.write("a.mtl", "newmtl my paint\n" + statements);
    return read("a.obj", std::string(kObjSquare) + "mtllib a.mtl\nusemtl my paint\nf 1 2 3")
        .materials.at(0)
        .material;
  }
};

TEST_F(Obj, ReadsTheSameSquareHoweverItIsSaved) {
  std::string utf16 = "\xff\xfe";
  for (const char letter : std::string(kObjSquare) + "f 1 2 3 4") utf16 += {letter, '\0'};
  for (const std::string& text : std::vector<std::string>{
           "\xef\xbb\xbfv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n",
           "\tv\t0\t0 0 \r\n\r\nv 1 0 0\r\nv 1 1 0\r\nv 0 1 0\r\nf 1  2 3 4 \r\n\x1a",
           "v 0 0 0\rv 1 0 0\rv 1 1 0\rv 0 1 0\rf 1 2 3 4",
           "# from C:\\\nv 0 \\\n0 0\nv 1 0\\\r\n 0\nv 1 1 0\nv 0 1 0\nf 1 2\\\n3 \\ \n4",
           "v 0 0 0\nv 9 9 9\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf -5 -3 -2 -1\nv 7 7 7",
           ("o a\ng b\nf 1 2 3 4 # first\nv -0 .0 0. 1\nv +1 0e0 0#c\nv 1E0 10e-1 0\nv 0 "
            "1.000000000000000000 "
            "1e-300"),
           utf16}) {
    const Mesh mesh = only_mesh("A.OBJ", text);
    EXPECT_EQ(front_area(mesh), 1) << text;
    EXPECT_EQ(mesh.bounds.high, Vec3(1, 1, 0)) << text;
    EXPECT_THAT(mesh.polygons.starts, ElementsAre(0, 4)) << text;
    EXPECT_THAT(said, IsEmpty()) << text;
  }
}

TEST_F(Obj, NumbersEqualThoseOfTheCLibrary) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 20000; ++round) {
    std::string text = std::to_string(random() >> (round % 64));
    text.insert(random() % (text.size() + 1), ".");
    const TextFile file{"", Bytes::of((round % 3 == 0 ? "-" : "") + text + std::string(round % 9, ' '))};
    ASSERT_EQ(Words(file, file.text()).number(), std::strtod(file.text().data(), nullptr)) << file.text();
  }
}

TEST_F(Obj, FacesMayMixIndexForms) {
  const Mesh mesh = square_with("vt .25 .75\nvt 1 0\nvn 0 2 0\nf 1/1 2/1/1 3//1\nf 1/2/ 3 4/0/-1\n");
  const auto corner = [&](int i) { return mesh.vertices[mesh.triangles[i / 3][i % 3]]; };
  const std::array<Float2, 6> uvs{{{0.25, 0.25}, {0.25, 0.25}, {0, 0}, {1, 1}, {0, 0}, {0, 0}}};
  for (int i = 0; i < 6; ++i) {
    EXPECT_EQ(corner(i).uv, uvs[i]) << i;
    EXPECT_EQ(corner(i).normal, i == 1 || i == 2 || i == 5 ? Float3(0, 1, 0) : Float3(0, 0, 1)) << i;
  }
  EXPECT_EQ(front_area(mesh), 1);
}

TEST_F(Obj, ConcaveFacesKeepToTheirOutline) {
  EXPECT_EQ(front_area(square_with("v .5 .25 0\nf 3 5 4 1 2")), 0.625);
}

TEST_F(Obj, VertexColoursAreSrgbToOneOr255) {
  for (const char* colored : {"v 2 2 0 1 0.2 0", "v 2 2 0 255 51 0"}) {
    const Mesh mesh = square_with(colored + std::string("\nf 1 2 3 5 4"));
    EXPECT_EQ(mesh.colors.at(0), Float4{1});
    EXPECT_THAT(mesh.colors.at(4), IsNear(Vec4{1, 0.0331048, 0, 1}));
  }
}

TEST_F(Obj, ReadsLinesAndPointsAlone) {
  EXPECT_THAT(square_with("l 1 2 3\nf 3 4\n").lines,
              ElementsAre(Segment{0, 1}, Segment{1, 2}, Segment{2, 3}));
  EXPECT_EQ(square_with("p 2 3").bounds.low, Vec3(1, 0, 0));
  EXPECT_THAT(square_with("").points, ElementsAre(0, 1, 2, 3));
}

TEST_F(Obj, SmoothingGroupsOverruleTheCrease) {
  const auto vertices = [&](const char* depth, const char* first, const char* second) {
    return square_with(fmt::format("v 2 0 {}\n{}\nf 1 2 3 4\n{}\nf 2 5 3", depth, first, second))
        .vertices.size();
  };
  EXPECT_EQ(vertices("-0.1", "", ""), 5);
  EXPECT_EQ(vertices("-9", "", ""), 7);
  EXPECT_EQ(vertices("-9", "s 1", ""), 5);
  EXPECT_EQ(vertices("-0.1", "s 1", "s 2"), 7);
  EXPECT_EQ(vertices("-0.1", "s off", ""), 7);
}

TEST_F(Obj, MapCoordinatesKeepTheirDetail) {
  const Mesh mesh = only_mesh("a.obj", "v 7000000.01 5 0\nv 7000000.02 5 0\nv 7000000.01 5.01 0\nf 1 2 3");
  EXPECT_NEAR(front_area(mesh), 0.00005, 1e-10);
}

TEST_F(Obj, ALongFileReadsAlikeOnAnyThreads) {
  // Each triangle is named by its x, and spans several lines so that chunks end in all sorts of places.
  constexpr int kFaces = 40000;
  std::string text;
  for (int i = 0; i < kFaces; ++i) {
    text +=
        fmt::format("usemtl m{0}\nv {1} 0 0\nv {1} \\\n1 0\nv {1} 0 1\nvt {1} 0\nf -3/-1 {2}/{3} \\\n-1/-1\n",
                    i / 7 % 2, i, 3 * i + 2, i + 1);
  }
  for (const int threads : {1, 3}) {
    run_on_threads(threads, [&] {
      const Model model = read("a.obj", text);
      std::array<std::size_t, 2> seen{};
      for (int i = 0; i < kFaces; ++i) {
        const Mesh& mesh = *model.rest.parts.at(i / 7 % 2).mesh;
        for (const std::uint32_t corner : mesh.triangles.at(seen[i / 7 % 2]++)) {
          ASSERT_EQ(Float2(mesh.vertices[corner].position.x, mesh.vertices[corner].uv.x), Float2(i));
        }
      }
      EXPECT_THAT(error_of("a.obj", "\nv x\n" + text + "v y\n"), HasSubstr("a.obj:2: error"));
    });
  }
}

TEST_F(Obj, FaultsNameTheLineAndTheCause) {
  const std::map<std::string, std::string> causes{
      {"f 1 2 5", "vertex index 5 is out of range"},
      {"f 0 1 2", "vertex index 0 is out of range"},
      {"f -5 1 2", "vertex index -5 is out of range"},
      {"f 1 2 18446744073709551619", "vertex index 18446744073709551619 is out of range"},
      {"f 1/1 2/2 3/3 \n\n\n\n", "texture coordinate index 1 is out of range"},
      {"f 1//2 2 3", "normal index 2 is out of range"},
      {"f 1 2 3x", "expected a corner such as 7, 7/3 or 7/3/5, not \"3x\""},
      {"f 1 2", "expected three corners or more, but the file is cut short"},
      {"v 1 2\nv 1 2 3", "expected a number, but the line ends"},
      {"v 1 nan 2\nf 1 2 5", "expected a finite number"},
      {"v 1 1e300 2", "expected a finite number"},
      {"v 1.#INF 0 0\nf 1 2 5", "expected a finite number"},
      {"v 0,5 1 1", "expected a number without a comma"},
  };
  for (const auto& [line, cause] : causes) {
    EXPECT_THAT(error_of("a.obj", kObjSquare + line), HasSubstr("a.obj:5: error: " + cause));
  }
}

TEST_F(Obj, WarnsOfWhatItCannotDraw) {
  square_with("f 1 2 3\ncurv 0 1 1 2 3\n");
  EXPECT_THAT(said, ElementsAre(HasSubstr("\"curv\"")));
}

TEST_F(Obj, LibrariesMayHaveSpacesOrBeSeveral) {
  folder.write("my things.mtl", "newmtl red\nKd 1 0 0");
  folder.write("b.mtl", "\xef\xbb\xbfnewmtl blue\r\n\tKd 0 0 1\r\n");
  for (const std::string names :
       {"my things.mtl b.mtl", "\"my things.mtl\" b.mtl", "b.mtl\nmtllib my things.mtl"}) {
    const Model model =
        read("a.obj", kObjSquare + ("f 1 2 3\nusemtl red\nf 1 3 4\nusemtl blue\nl 1 2\nmtllib " + names));
    ASSERT_EQ(model.rest.parts.size(), 3);
    EXPECT_FALSE(model.rest.parts[0].material);
    EXPECT_THAT(model.materials.at(model.rest.parts[1].material.value()).material.color,
                IsNear(Color{1, 0, 0, 1}));
    EXPECT_EQ(model.materials.at(model.rest.parts[2].material.value()).name, "blue");
    EXPECT_THAT(said, IsEmpty());
  }
}

TEST_F(Obj, AMissingLibraryOrTextureGivesAWarningAndAPlainMaterial) {
  EXPECT_FALSE(
      read("a.obj", kObjSquare + std::string("mtllib gone.mtl\nusemtl a\nf 1 2 3")).rest.parts[0].material);
  EXPECT_THAT(said, ElementsAre(HasSubstr("gone.mtl")));
  const Material material = material_from("Kd 0 0 0\nmap_Kd gone.png");
  EXPECT_FALSE(material.textures[Slot::kColor]);
  EXPECT_GT(material.color.r, 0.5);
  EXPECT_THAT(said, ElementsAre(HasSubstr("gone.png")));
}

TEST_F(Obj, AMaterialInAnotherCaseOrEncodingIsTakenWithAWarning) {
  folder.write("a.mtl", "newmtl M\351tal\nKd 1 0 0\n");
  const Model model = read("a.obj", kObjSquare + std::string("mtllib a.mtl\nusemtl métal\nf 1 2 3"));
  EXPECT_EQ(model.materials.at(0).material.color, Color(1, 0, 0, 1));
  EXPECT_THAT(said, ElementsAre(HasSubstr("there is no material \"métal\"")));
}

TEST_F(Obj, TexturesShowAndTakeTheirOptions) {
  folder.write("my file.png", picture_file({9, 9, 9, 255}, ImageFormat::kJpeg));
  const Material material = material_from("Kd 0 0 0\nmap_Kd -s 2 2 1 -o .5 0 0 -bm 1 my file.png\n");
  EXPECT_EQ(material.color, Color{1});
  ASSERT_TRUE(material.textures[Slot::kColor]);
  EXPECT_EQ(material.textures[Slot::kColor].wrap_u, Wrap::kRepeat);
  // OBJ's (0.25, 0.25) becomes (1, 0.5). Both have their v flipped here.
  EXPECT_EQ(material.textures[Slot::kColor].uv_transform * Vec3(0.25, 0.75, 1), Vec3(1, 0.5, 1));
  EXPECT_EQ(material_from("map_Kd -clamp on \"my file.png\"").textures[Slot::kColor].wrap_v, Wrap::kClamp);
}

TEST_F(Obj, OpacityComesFromDissolveBeforeTransparency) {
  EXPECT_EQ(material_from("d 1\nTr 0").color.a, 1);
  EXPECT_EQ(material_from("d 0.25\nTr 0.25").color.a, 0.25);
  EXPECT_EQ(material_from("Tr 0.25").color.a, 0.75);
  EXPECT_EQ(material_from("Tr 1").color.a, 1);
}

TEST_F(Obj, ADissolveMapCutsOut) {
  folder.write("color.png", picture_file({10, 20, 30, 255}));
  folder.write("grey.png", picture_file({0, 0, 0, 255, 255, 255, 255, 255}));
  folder.write("alpha.png", picture_file({255, 255, 255, 0, 0, 0, 0, 255}));
  for (const std::string mask : {"grey.png", "alpha.png"}) {
    const Material material = material_from("map_Kd color.png\nmap_d " + mask);
    EXPECT_EQ(material.alpha, AlphaMode::kMask);
    EXPECT_THAT(material.textures[Slot::kColor].picture->image().rgba,
                ElementsAre(10, 20, 30, 0, 10, 20, 30, 255));
  }
  EXPECT_THAT(material_from("map_d grey.png").textures[Slot::kColor].picture->image().rgba,
              ElementsAre(255, 255, 255, 0, 255, 255, 255, 255));
}

TEST_F(Obj, ACommentMayFollowATexturesName) {
  for (const std::string name : {"t.png", "Map #2.png"}) {
    folder.write(name, picture_file({1, 2, 3, 255}));
    for (const std::string& written : {name, name + " # diffuse", name + "\t#a.b", '"' + name + "\" # c"}) {
      replace("a.mtl", "newmtl a\nmap_Kd " + written + "\n");
      const Model model =
          read("a.obj", "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\n");
      EXPECT_TRUE(model.materials.at(0).material.textures[Slot::kColor]) << written;
      EXPECT_THAT(said, IsEmpty());
    }
  }
}

}  // namespace
}  // namespace tessera
