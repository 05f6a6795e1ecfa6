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

}  // namespace tessera
