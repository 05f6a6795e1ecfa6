#include "core/model/text/text.hpp"
#include "tessera/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) try {
  const tessera::Font font(tessera::Bytes{{data, size}}, "input.ttf");
  const tessera::Text text(font, "AB BA\nA\u0301 \u05d0\u0633");
  text.mesh({.size = 10, .depth = 1, .darkness = static_cast<double>(size % 2)});
  return 0;
} catch (const tessera::Error&) {
  return 0;
}
