// Compiled here because the system's build of it has its own image and Draco decoding, which trust their
// input.
#define TINYGLTF_IMPLEMENTATION
// Its writers need this even when its file access is switched off.
#include <fstream>
#include <nlohmann/json.hpp>

#include <tiny_gltf.h>
