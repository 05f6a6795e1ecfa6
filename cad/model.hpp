#pragma once

#include <Bnd_Box.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Shell.hxx>
#include <filesystem>
#include <gp_Trsf.hxx>

#include "cad/files.hpp"
#include "cad/mesh.hpp"
#include "cad/report.hpp"

namespace tessera::cad {

struct Face {
  TopoDS_Face shape;
  std::optional<Color> color;
};

/// What becomes one glTF mesh.
struct Body {
  enum class Kind {
    kSolid,
    /// Closed by sewing. It may be the outside of a solid or the wall of a cavity.
    kShell,
    kOpen
  };

  Kind kind;
  std::vector<Face> faces;
  std::optional<Color> color;
  Mesh mesh;
};

struct Instance {
  /// An index into Model::parts.
  std::size_t part;
  gp_Trsf placement;
  /// Used if the part has none.
  std::string name;
  /// Replaces the colour of the part and its bodies, but not those of single faces.
  std::optional<Color> color;
};

/// A product: a part, an assembly, or both at once.
struct Part {
  std::string name;
  std::optional<Color> color;
  std::vector<Body> bodies;
  std::vector<Instance> children;
};

struct Model {
  /// Each part comes after its children.
  std::vector<Part> parts;
  std::size_t root = 0;
  /// What the files call their colours, by Color::hex().
  std::map<std::string, std::string> color_names;
};

/// Reads a STEP or IGES file and the files that it names. The path is absolute. Makes no meshes.
Model load(const std::filesystem::path& path, Files& files, Report& report);

TopoDS_Shell gathered(const std::vector<Face>& faces);

/// Fails if the box is over the limit for coordinates.
void check_bounds(const Bnd_Box& box);

/// A checked box, which may be larger than the faces.
Bnd_Box bounds_of(const std::vector<Face>& faces);

/// Joins faces along the edges where they meet. Adds the closed shells to `bodies` and returns the rest.
std::vector<Face> sew(const std::vector<Face>& faces, std::vector<Body>& bodies);

/// Makes the mesh of each body, within `tolerance` millimetres or else a default.
void tessellate(Model& model, std::optional<double> tolerance, Report& report);

void write_glb(const Model& model, const std::filesystem::path& path);

}  // namespace tessera::cad
