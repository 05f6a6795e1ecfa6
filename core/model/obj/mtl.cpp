#include "core/model/obj/mtl.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "core/base/numbers.hpp"
#include "core/base/text.hpp"
#include "core/model/words.hpp"
#include "tessera/error.hpp"

namespace tessera::obj {
namespace {

bool number_follows(const Words& words) { return parse_number<double>(words.peek_word()).has_value(); }

/// One number is a grey. A spectrum or CIE XYZ gives nothing.
std::optional<Vec3> read_mtl_color(Words& words, bool is_linear) {
  if (is_keyword(words.peek_word(), "spectral") || is_keyword(words.peek_word(), "xyz")) return {};
  Vec3 color{words.number()};
  if (words.more_before_comment()) color = Vec3{color.r, words.number(), words.number()};
  if (is_linear) return glm::max(color, 0.0);
  // Only glowing colours may pass 1, and then they are plain factors.
  for (int i = 0; i < 3; ++i) color[i] = color[i] > 1 ? color[i] : srgb_to_linear(std::max(color[i], 0.0));
  return color;
}

/// Up to three numbers, of which the third is for solid textures.
Vec2 read_option_pair(Words& words, Vec2 pair) {
  pair.x = words.number();
  if (number_follows(words)) pair.y = words.number();
  if (number_follows(words)) words.number();
  return pair;
}

/// A name may hold a "#", as "Map #2.png" does, so a comment starts only after an extension or a closing
/// quote.
std::string name_before_comment(const std::string& line) {
  constexpr std::size_t kLongestExtension = 4;
  for (std::size_t mark = line.find('#', 1); mark != std::string::npos; mark = line.find('#', mark + 1)) {
    const std::string_view name(line.data(), line.find_last_not_of(" \t", mark - 1) + 1);
    const std::string_view end = name.substr(name.size() - std::min(name.size(), kLongestExtension + 1));
    const bool is_whole =
        line.starts_with('"') ? name.ends_with('"') : end.find('.') != std::string_view::npos;
    if (name.size() < mark && is_whole) return std::string(name);
  }
  return line;
}

TextureMap read_texture_map(Words& words) {
  constexpr std::array kIgnoredWithOneWord{"-blendu",  "-blendv", "-bm",   "-boost",     "-cc",
                                           "-imfchan", "-texres", "-type", "-colorspace"};
  Vec2 scale{1};
  Vec2 offset{0};
  bool clamped = false;
  while (true) {
    const Words before = words;
    const std::string_view option = words.word();
    const auto is = [&](std::string_view wanted) { return is_keyword(option, wanted); };
    if (is("-s")) {
      scale = read_option_pair(words, Vec2{1});
    } else if (is("-o")) {
      offset = read_option_pair(words, Vec2{0});
    } else if (is("-t") || is("-mm")) {
      read_option_pair(words, Vec2{0});
    } else if (is("-clamp")) {
      clamped = is_keyword(words.word(), "on");
    } else if (std::any_of(kIgnoredWithOneWord.begin(), kIgnoredWithOneWord.end(), is)) {
      words.word();
    } else {
      words = before;
      break;
    }
  }
  TextureMap map{.file = name_before_comment(words.rest())};
  if (map.file.size() > 2 && map.file.starts_with('"') && map.file.ends_with('"')) {
    map.file = map.file.substr(1, map.file.size() - 2);
  }
  // The options act on OBJ's v, which runs up.
  map.texture.uv_transform = Mat3{scale.x, 0, 0, 0, scale.y, 0, offset.x, 1 - scale.y - offset.y, 1};
  const Wrap wrap = clamped                               ? Wrap::kClamp
                    : map.texture.uv_transform == Mat3{1} ? Wrap::kAuto
                                                          : Wrap::kRepeat;
  map.texture.wrap_u = map.texture.wrap_v = wrap;
  return map;
}

void read_mtl_statement(std::string_view keyword, Words& words, bool is_linear, MtlEntry& entry) {
  const auto is = [&](std::string_view wanted) { return is_keyword(keyword, wanted); };
  if (is("d") && is_keyword(words.peek_word(), "-halo")) words.word();
  if (is("kd")) entry.diffuse = read_mtl_color(words, is_linear);
  if (is("ks")) entry.specular = read_mtl_color(words, is_linear);
  if (is("ke")) entry.emissive = read_mtl_color(words, is_linear);
  if (is("ns")) entry.shininess = words.number();
  if (is("d")) entry.dissolve = words.number();
  if (is("tr")) entry.transparency = words.number();
  if (is("illum")) entry.illumination = words.number();
  if (is("pr")) entry.roughness = words.number();
  if (is("pm")) entry.metallic = words.number();
  if (is("map_kd")) entry.diffuse_map = read_texture_map(words);
  if (is("map_d")) entry.dissolve_map = read_texture_map(words);
  if (is("map_ke")) entry.emissive_map = read_texture_map(words);
  if (is("norm")) entry.normal_map = read_texture_map(words);
}

/// Whether the statement names a picture, be it one that Tessera uses or not.
bool names_a_map(std::string_view keyword) {
  constexpr std::array kOthers{"bump", "decal", "disp", "norm", "refl"};
  return is_keyword(keyword.substr(0, 4), "map_") ||
         std::ranges::any_of(kOthers, [&](const char* other) { return is_keyword(keyword, other); });
}

/// Ambient maps mostly repeat the colour's, and Blender writes the others' numbers even where they are zero.
bool is_skipped(std::string_view keyword, Words words) {
  const auto is = [&](const char* wanted) { return is_keyword(keyword, wanted); };
  if (names_a_map(keyword))
    return std::ranges::none_of(std::array{"map_kd", "map_d", "map_ke", "norm", "map_ka"}, is);
  return std::ranges::any_of(std::array{"pc", "ps", "aniso"}, is) && parse_number<double>(words.word()) > 0;
}

void mention_map(const std::filesystem::path& path, Assets& assets, Words words) try {
  assets.mention(path, read_texture_map(words).file);
} catch (const Error&) {
  // Faulty options are an error only in a map that is used.
  return;
}

}  // namespace

void read_mtl(const std::filesystem::path& path, Assets& assets, std::map<std::string, MtlEntry>& entries) {
  const TextFile file{path, as_plain_text(assets.read(path))};
  // Blender names itself there, and writes linear light.
  const std::string first_line = lower_case(Words(file, file.text()).line().substr(0, 200));
  const bool is_linear = first_line.starts_with('#') && first_line.find("blender") != std::string::npos;
  MtlEntry* entry = nullptr;
  for (Words lines(file, file.text()); lines.more();) {
    Words words(file, lines.line(true));
    const std::string_view keyword = words.word();
    if (names_a_map(keyword) && words.more_before_comment()) mention_map(path, assets, words);
    if (is_keyword(keyword, "newmtl")) {
      const auto [place, is_new] = entries.emplace(words.rest(), MtlEntry{.library = path});
      entry = is_new ? &place->second : nullptr;
    } else if (entry != nullptr && words.more_before_comment()) {
      if (is_skipped(keyword, words) && entry->skipped.size() < 16)
        entry->skipped.emplace(keyword.substr(0, 32));
      read_mtl_statement(keyword, words, is_linear, *entry);
    }
  }
}

}  // namespace tessera::obj
