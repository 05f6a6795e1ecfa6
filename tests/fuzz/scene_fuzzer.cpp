#include "tests/fuzz/small_render.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  tessera::load_and_draw("input.json", {data, size}, {});
  return 0;
}
