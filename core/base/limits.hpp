#pragma once

#include <cstdint>

/// The most that Tessera accepts. Each is checked before memory is asked for.
namespace tessera::limits {

inline constexpr int kImageSide = 32768;
/// Of a picture that is only compared, such as a screenshot of a whole page.
inline constexpr int kComparedSide = 1 << 20;
inline constexpr std::int64_t kImagePixels = std::int64_t{1} << 29;
inline constexpr int kTextureSide = 16384;
inline constexpr int kFrames = 10'000'000;
inline constexpr int kNesting = 128;
inline constexpr int kSegments = 2048;
inline constexpr int kLights = 256;
/// Of axes, dimensions and the like.
inline constexpr std::size_t kFigures = 64;
inline constexpr int kSubframes = 4096;
inline constexpr int kThreads = 1024;
/// Of a table: a CSV, TSV, JSON Lines or JSON file.
inline constexpr std::size_t kTableBytes = std::size_t{64} << 20;
inline constexpr std::size_t kTableRows = 1'000'000;
inline constexpr std::size_t kTableCells = 10'000'000;
/// Less where addresses have 32 bits.
inline constexpr std::int64_t kFileBytes = std::int64_t{sizeof(void*) == 8 ? 8 : 2} << 30;
/// Of one mesh.
inline constexpr std::int64_t kVertices = 100'000'000;
inline constexpr std::int64_t kTriangles = 100'000'000;
/// A glTF or FBX model's geometry may unpack to this many bytes, plus this many for each byte of its files.
inline constexpr std::int64_t kModelFreeBytes = std::int64_t{128} << 20;
inline constexpr std::int64_t kModelExpansion = 256;
/// Every node, mesh, accessor and the like is an object of the JSON.
inline constexpr std::int64_t kGltfJsonObjects = 4'000'000;
inline constexpr std::int64_t kGltfJsonValues = 32'000'000;
inline constexpr std::int64_t kGltfMaterials = 100'000;
/// A 3MF file may unpack, with its parsed XML, to this many bytes, plus this many for each of its own.
inline constexpr std::int64_t kZipFreeBytes = std::int64_t{256} << 20;
inline constexpr std::int64_t kZipExpansion = 128;
inline constexpr std::int64_t kFontBytes = std::int64_t{256} << 20;
/// In one glyph's outline, once its curves are cut into lines.
inline constexpr std::int64_t kGlyphPoints = 20'000;
/// Of one text object.
inline constexpr std::size_t kTextBytes = 65'536;
/// Of all the textures of one model: as many as 128 of 4096×4096 have.
inline constexpr std::int64_t kModelTexels = std::int64_t{1} << 31;
/// Of one frame, with instancing multiplied out.
inline constexpr std::int64_t kInstances = 2'000'000;
/// As many as a float counts exactly.
inline constexpr std::int64_t kParts = 1 << 24;
inline constexpr std::int64_t kInstancedPrimitives = 500'000'000;

/// On one object.
inline constexpr std::size_t kDecals = 64;

}  // namespace tessera::limits
