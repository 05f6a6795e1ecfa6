#pragma once

#include <string>
#include <vector>

#include "tests/model/gltf_maker.hpp"

namespace tessera {

struct SampleFile {
  std::string name;
  std::string content;
};

/// A small valid file of each kind, using as much of its format as fits. The OBJ names "a.mtl" and the MTL
/// "a.png".
std::vector<SampleFile> sample_models();

/// The unit square in the plane z = 0 as two facets, after this header.
std::string binary_stl_square(const std::string& header);

/// The same square, compressed.
GltfMaker draco_square();

/// Gives the file a buffer view of these elements, compressed by meshopt, and returns its index. `mode` and
/// `filter` are the extension's.
int add_meshopt_view(GltfMaker& file, const std::string& elements, std::size_t stride,
                     const std::string& mode = "ATTRIBUTES", const std::string& filter = "NONE");

/// A 3MF package round this model part, with the picture "/a.png".
std::string package_3mf(const std::string& model);

/// A model part with colours, a texture, layers and components.
std::string sample_3mf_model();

}  // namespace tessera
