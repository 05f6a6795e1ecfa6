#include "core/scene/read/keys.hpp"

#include <algorithm>

#include "core/base/limits.hpp"

namespace tessera {
namespace {

constexpr Range kAny{};
constexpr Range kUnit{0, 1};
constexpr Range kNotNegative{.low = 0};
constexpr Range kPositive{.low = 0, .excludes_low = true};
constexpr Range kImageSides{1, limits::kImageSide};
constexpr Range kPixelWidths{.low = 0, .high = 1024, .excludes_low = true};
constexpr Range kCounts{0, 2'000'000'000};

constexpr std::string_view kMappingWords = "screen-to-plane inverse-quadratic forward-bilinear affine";
constexpr std::string_view kShadingWords = "unlit flat gouraud phong pbr";
constexpr std::string_view kDrawWords = "solid wireframe hidden-line solid-wireframe points balls";

/// The key, for some values of `type` alone.
constexpr Key only(std::string_view types, Key key) {
  key.types = types;
  return key;
}

constexpr Key choice_key(std::string_view name, std::string_view fallback, std::string_view choices,
                         std::string_view about) {
  return {name, "choice", fallback, about, kAny, choices};
}

constexpr Key kSceneKeys[] = {
    {"$schema", "text", "", "Where an editor finds this schema. Tessera does not read it."},
    {"version", "whole", "1", "The version of the scene format.", {1, 1}},
    {"image", "image", "", "The size and finish of the picture."},
    {"animation", "animation", "", "The length and speed of the animation."},
    {"camera", "camera", "", "The view. With neither position nor distance it frames everything."},
    {"lights", "lights", "", "The lights. Without this key a studio rig follows the camera."},
    {"textures", "textures", "", "Textures by name."},
    {"materials", "materials", "", "Materials by name."},
    {"override", "override", "", "Replaces these keys in every material, those of model files included."},
    {"objects", "objects", kRequired, "What is drawn."},
    {"golden", "golden", "", "How golden testing treats this scene."},
};

constexpr Key kImageKeys[] = {
    {"width", "whole", "1280", "In pixels.", kImageSides},
    {"height", "whole", "720", "In pixels.", kImageSides},
    {"background", "fixed_color", R"("#000000")", "The colour where nothing is drawn."},
    {"samples", "samples", "4", "Coverage samples per pixel: 1, 4, 8 or 16."},
    {"pixel_aspect", "fixed_number", "1", "A pixel's width over its height.", {0.001, 1000}},
    {"exposure", "fixed_number", "0", "Brightens lit colour, in stops.", {-64, 64}},
    choice_key("tone_map", R"("none")", "none neutral", "neutral rolls off the highlights of lit colour."),
    choice_key("visibility", R"("z-buffer")", "z-buffer painter", "How hidden surfaces are removed."),
    {"layout_size", "size", "", "The picture size for which screen quads are laid out. By default its own.",
     kImageSides},
};

constexpr Key kAnimationKeys[] = {
    {"frames", "whole", "1", "The number of frames. They count from 0.", {1, limits::kFrames}},
    {"fps",
     "fixed_number",
     "30",
     "Frames per second, for video and for the clips of models.",
     {0.001, 100'000}},
};

constexpr Key kGoldenKeys[] = {
    {"frames", "frame_list", "", "The frames to store, as --frames. By default the first, middle and last.",
     kCounts},
    {"tolerance", "whole", "", "The levels by which a channel may differ.", {0, 255}},
    {"threshold", "fixed_number", "", "The perceptual difference that a pixel may have.", kUnit},
    {"max_pixels", "pixel_count", "", "How many pixels may differ: a count, or a share such as \"0.5%\".",
     kCounts},
    {"ignore",
     "rectangles",
     "",
     "Rectangles [x, y, width, height] that are not compared.",
     {0, limits::kImageSide}},
};

constexpr Key kCameraKeys[] = {
    {"position", "vector", "", "Where the camera is."},
    {"look_at", "vector", "", "The point it faces: the origin, or the middle of what it frames."},
    {"up", "vector", "", "The direction that is up in the picture. By default +Y."},
    {"rotate", "vector", "", "Degrees about x, y and z, as for an object. Unturned, it looks down -Z."},
    {"yaw", "number", "", "Degrees around look_at, from +Z towards +X."},
    {"pitch", "number", "", "Degrees above look_at."},
    {"distance", "number", "", "From look_at.", kNotNegative},
    choice_key("projection", R"("perspective")", "perspective orthographic",
               "Whether far things look smaller."),
    {"fov", "number", "40", "The vertical field of view, in degrees.", {0, 180, true, true}},
    {"height", "number", "", "Of an orthographic view, in world units. By default it fits everything.",
     kPositive},
    {"near", "number", "", "Nothing nearer is drawn. By default it suits the scene's scale."},
    {"far", "number", "", "Nothing farther is drawn. By default there is no such limit."},
    {"shift",
     "pair",
     "[0, 0]",
     "Moves the vanishing point right and up, in picture widths and heights.",
     {-1000, 1000}},
    {"model_camera", "name_or_index", "", "Looks through this camera of a model file, wherever it moves.",
     kCounts},
    {"model", "text", "",
     "The name of the object that holds model_camera. By default the first with cameras."},
};

constexpr Key kLightKeys[] = {
    choice_key("type", kRequired, "ambient directional point environment",
               "environment is a soft studio surround."),
    {"color", "color", R"("#ffffff")", "The light's colour."},
    {"intensity", "number", "1", "Multiplies the colour.", kNotNegative},
    only("directional", {"direction", "vector", kRequired, "The way the light travels."}),
    only("point", {"position", "vector", kRequired, "Where the light is."}),
    only("point", choice_key("falloff", R"("none")", "none inverse-square", "How it dims with distance.")),
    only("directional point", {"shadows", "flag", "false", "Whether it casts shadows."}),
};

constexpr Key kTextureKeys[] = {
    {"file", "text", "", "A picture, relative to the scene file. With #### or %04d it is an image sequence."},
    {"first", "whole", "", "The picture of a sequence that frame 0 shows. By default the lowest.", kCounts},
    {"checker", "checker", "", "A checkerboard, in place of a file."},
    choice_key("filter", R"("anisotropic")", "nearest bilinear trilinear anisotropic",
               "How texels are blended."),
    choice_key(
        "wrap", R"("auto")", "auto repeat clamp mirror",
        "What lies outside 0 to 1. auto clamps if all of an object's uvs lie inside, and else repeats."),
};

constexpr Key kCheckerKeys[] = {
    {"cells", "whole", "8", "The cells along each side.", {1, limits::kTextureSide}},
    {"colors", "two_colors", R"(["#ffffff", "#000000"])", "The top left cell's colour, and its neighbours'."},
};

constexpr Key kMaterialKeys[] = {
    {"color", "color", R"("#ffffff")", "Multiplies the texture and the vertex colours."},
    {"texture", "texture_use", "", "A texture, or the name of one."},
    choice_key("mapping", R"("screen-to-plane")", kMappingWords,
               "Decides which texture point a pixel shows."),
    {"gaps", "flag", "false", "With forward-bilinear, sends one point per texel and leaves the holes."},
    choice_key("shading", R"("phong")", kShadingWords, "How the surface is lit."),
    {"specular", "color", R"("#000000")", "The colour of highlights."},
    {"shininess", "number", "32", "The higher, the smaller the highlights.", {0, 1e6}},
    {"emissive", "color", R"("#000000")", "The light that a lit surface gives off itself."},
    {"emissive_texture", "texture_use", "", "Multiplies emissive, which is then white by default."},
    {"metallic", "number", "0", "With pbr: 1 for a metal.", kUnit},
    {"roughness", "number", "0.5", "With pbr: 0 for a mirror, 1 for a matt surface.", kUnit},
    {"metallic_roughness_texture", "texture_use", "", "With pbr: green scales roughness and blue metallic."},
    {"normal_texture", "texture_use", "", "With phong or pbr: a normal map in tangent space."},
    {"normal_scale", "number", "1", "With phong or pbr: the strength of the normal map.", {-1000, 1000}},
    {"occlusion_texture", "texture_use", "", "Unless unlit: red scales ambient and environment light."},
    {"occlusion_strength", "number", "1", "Unless unlit: the strength of the occlusion map.", kUnit},
    choice_key("cull", R"("none")", "none back front", "The side of the faces that is not drawn."),
    choice_key("alpha", R"("auto")", "auto opaque blend mask", "auto blends if anything is translucent."),
    {"cutoff", "number", "0.5", "With mask: the least alpha that is drawn.", kUnit},
    choice_key("draw", R"("solid")", kDrawWords, "Whether faces, edges or vertices are drawn."),
    {"line_color", "color", "", "By default color, or black for solid-wireframe."},
    {"line_width", "number", "1", "In pixels.", kPixelWidths},
    {"point_size", "number", "1", "In pixels.", kPixelWidths},
    {"ball_radius", "number", "", "In the object's own units. By default it suits the mesh's size.",
     kNotNegative},
};

constexpr Key kOverrideKeys[] = {
    choice_key("mapping", "", kMappingWords, "As --mapping."),
    choice_key("shading", "", kShadingWords, "As --shading."),
    choice_key("draw", "", kDrawWords, "As --draw."),
    {"line_color", "color", "", "The colour of lines."},
    {"line_width", "number", "", "In pixels.", kPixelWidths},
    {"point_size", "number", "", "In pixels.", kPixelWidths},
    {"ball_radius", "number", "", "In each object's own units.", kNotNegative},
};

constexpr Key kObjectKeys[] = {
    choice_key("type", kRequired, "cube sphere cylinder cone torus plane quad mesh polygon lines group",
               "What kind of object it is."),
    {"name", "text", "", "For messages."},
    {"position", "vector", "[0, 0, 0]", "Moves the object."},
    {"rotate", "vector", "[0, 0, 0]", "Degrees about x, y and z. The turn about z comes first."},
    {"scale", "scale", "1", "One factor, or one for each axis."},
    {"pivot", "vector", "[0, 0, 0]", "The point about which it is scaled and turned."},
    {"material", "material_use", "", "A material, or the name of one. A group passes it on to its children."},
    {"visible", "switch", "true", "Whether it is drawn."},
    only("quad",
         {"corners", "corners", kRequired, "Top left, top right, bottom right, bottom left of the texture."}),
    only("quad mesh polygon",
         {"uvs", "pairs", "", "A texture point per vertex. A quad's are the unit square."}),
    only("quad",
         choice_key("space", R"("world")", "world screen", "With screen, corners are [x, y] in pixels.")),
    only("quad", {"behind", "flag", "", "Puts a screen quad under the 3D picture."}),
    only("mesh", {"file", "text", "", "An OBJ, glTF, GLB, STL or PLY file, relative to the scene file."}),
    only("mesh", {"clip", "name_or_index", "", "The file's animation to play.", kCounts}),
    only("mesh", {"vertices", "vectors", "", "The positions of the vertices, in place of a file."}),
    only("mesh",
         {"faces", "faces", "", "Vertex indices from 0, counter-clockwise. Without them, points.", kCounts}),
    only("mesh", {"normals", "vectors", "", "A normal per vertex."}),
    only("mesh polygon lines", {"colors", "colors", "", "A colour per vertex."}),
    only("mesh", {"crease", "number", "40", "Missing normals are smoothed across flatter edges.", {0, 180}}),
    only("polygon lines",
         {"points", "vectors", kRequired, "The corners in turn. A polygon's lie in one plane."}),
    only("lines", {"closed", "flag", "false", "Joins the last point to the first."}),
    only("cube sphere cylinder cone torus plane",
         {"segments", "segments", "", "The quads along u and v: one number or two.", {1, limits::kSegments}}),
    only("cube sphere cylinder cone torus plane quad mesh polygon",
         {"texture_frame", "texture_frame", "",
          "Replaces the uvs: origin + u·U + v·V shows the point (u, v)."}),
    only("group", {"children", "objects", kRequired, "Objects that are placed within the group."}),
};

constexpr Key kTextureFrameKeys[] = {
    {"origin", "vector", "[0, 0, 0]", "Where the texture's top left corner lies, in the object's own space."},
    {"u", "vector", kRequired, "The texture's top edge."},
    {"v", "vector", kRequired, "The texture's left edge."},
};

constexpr Key kTrackKeys[] = {
    {"keys", "keys", kRequired, "[frame, value] pairs, by rising frame.", {-1e9, 1e9}},
    choice_key("ease", R"("linear")", "linear step smooth spline", "How the value passes from key to key."),
};

}  // namespace

namespace sections {

constexpr Section kScene{"scene", kSceneKeys};
constexpr Section kImage{"image", kImageKeys};
constexpr Section kAnimation{"animation", kAnimationKeys};
constexpr Section kGolden{"golden", kGoldenKeys};
constexpr Section kCamera{"camera", kCameraKeys};
constexpr Section kLight{"light", kLightKeys};
constexpr Section kTexture{"texture", kTextureKeys};
constexpr Section kChecker{"checker", kCheckerKeys};
constexpr Section kMaterial{"material", kMaterialKeys};
constexpr Section kOverride{"override", kOverrideKeys};
constexpr Section kObject{"object", kObjectKeys};
constexpr Section kTextureFrame{"texture_frame", kTextureFrameKeys};
constexpr Section kTrack{"track", kTrackKeys};

}  // namespace sections

std::string_view take_word(std::string_view& words) {
  const std::string_view word = words.substr(0, words.find(' '));
  words.remove_prefix(std::min(words.size(), word.size() + 1));
  return word;
}

std::vector<std::string_view> split_words(std::string_view words) {
  std::vector<std::string_view> list;
  while (!words.empty()) list.push_back(take_word(words));
  return list;
}

bool applies_to(const Key& key, std::string_view type) {
  for (std::string_view types = key.types; !types.empty();) {
    if (take_word(types) == type) return true;
  }
  return key.types.empty();
}

}  // namespace tessera
