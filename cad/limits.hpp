#pragma once

#include <cstddef>

namespace tessera::cad {

/// Of the input and its external parts together. Open CASCADE needs about ten times as much memory.
constexpr std::size_t kMaxInputBytes = std::size_t{512} << 20;
constexpr std::size_t kMaxFiles = 10'000;
/// Counted with every instance of an assembly spelled out, as glTF needs it.
constexpr std::size_t kMaxNodes = 250'000;
/// Of assemblies within assemblies, through all files.
constexpr int kMaxDepth = 64;
/// Instances share their triangles, which count once.
constexpr std::size_t kMaxTriangles = 20'000'000;
/// In millimetres from the origin.
constexpr double kMaxCoordinate = 1e12;
/// As a share of the largest body's diagonal. It bounds the triangles of a face before they are made.
constexpr double kFinestTolerance = 1e-5;

}  // namespace tessera::cad
