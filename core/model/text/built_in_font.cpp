#include "core/model/text/font.hpp"

// The build names the file, from the system's package of it.
asm(".pushsection .rodata\n"
    ".balign 16\n"
    "tessera_font_begin: .incbin \"" TESSERA_FONT
    "\"\n"
    "tessera_font_end:\n"
    ".popsection");
extern "C" [[gnu::visibility("hidden")]] const char tessera_font_begin[];
extern "C" [[gnu::visibility("hidden")]] const char tessera_font_end[];

namespace tessera {

std::shared_ptr<const Font> Font::built_in() {
  static const auto font = std::make_shared<const Font>(
      Bytes{{tessera_font_begin, static_cast<std::size_t>(tessera_font_end - tessera_font_begin)}},
      "the built-in font");
  return font;
}

}  // namespace tessera
