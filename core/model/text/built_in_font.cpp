#include "core/model/text/font.hpp"

namespace tessera {

std::shared_ptr<const Font> Font::built_in() {
  // The build makes this of the system's package of the font.
  static constexpr char kFile[] =
#include "core/model/built_in_font.inc"
      ;
  static const auto font =
      std::make_shared<const Font>(Bytes{{kFile, sizeof kFile - 1}}, "the built-in font");
  return font;
}

}  // namespace tessera
