#include "core/scene/read/keys.hpp"

#include <algorithm>

#include "core/base/limits.hpp"
#include "core/environment/daylight.hpp"
#include "core/mesh/decals.hpp"
#include "core/scene/evaluate/camera.hpp"
#include "core/scene/read/color_maps.hpp"
#include "core/scene/read/key_rows.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {
namespace {

constexpr Range kImageSides{1, limits::kImageSide};
constexpr Range kCounts{0, 2'000'000'000};

constexpr Key kSceneKeys[] = {
    {"$schema", "text", "", "Where an editor finds this schema. Tessera does not read it."},
    {"version", "whole", "1", "The version of the scene format.", {1, 1}},
    {"vars", "vars", "", "Variables and their defaults. {NAME} in a string stands for one."},
    {"image", "image", "", "The size and finish of the picture."},
    {"animation", "animation", "", "The length and speed of the animation."},
    {"camera", "camera", "", "The view. With neither position nor distance it frames everything."},
    {"lights", "lights", "", "The lights. Without this key a studio rig follows the camera."},
    {"textures", "textures", "", "Textures by name."},
    {"materials", "materials", "", "Materials by name."},
    {"override", "override", "", "Replaces these keys in every material, those of model files included."},
    {"objects", "objects", kRequired, "What is drawn."},
    {"section", "section", "", "Cuts all the objects open, in the world's axes."},
    {"golden", "golden", "", "How golden testing treats this scene."},
};

constexpr Key kImageKeys[] = {
    for_member<&ImageSettings::width>({"width", "whole", "", "In pixels.", kImageSides}),
    for_member<&ImageSettings::height>({"height", "whole", "", "In pixels.", kImageSides}),
    for_member<&ImageSettings::background>(
        {"background", "fixed_color", "", "The colour where nothing is drawn."}),
    for_member<&ImageSettings::samples>(
        {"samples", "samples", "", "Coverage samples per pixel: 1, 4, 8 or 16."}),
    for_member<&ImageSettings::lighting>(
        choice_key("lighting", "", words_in<kLightingWords>(), "Whether rays find the light.")),
    choice_key("quality", "", words_in<kQualityWords>(),
               "How clean traced light is to be. It implies traced light."),
    {"subframes",
     "whole",
     "",
     "How many pictures are averaged. By default 1, 16 if traced, or 64 with a shutter or aperture.",
     {1, limits::kSubframes}},
    for_member<&ImageSettings::denoise>(
        {"denoise", "flag", "", "With traced light: whether its noise is smoothed away."}),
    for_member<&ImageSettings::bounces>(
        {"bounces", "whole", "", "With traced light: how often light may bounce.", {0, 64}}),
    for_member<&ImageSettings::pixel_aspect>(
        {"pixel_aspect", "fixed_number", "", "A pixel's width over its height.", {0.001, 1000}}),
    for_member<&ImageSettings::exposure>({"exposure",
                                          "number_or_auto",
                                          "",
                                          "Brightens lit colour, in stops. auto measures the light.",
                                          {-64, 64}}),
    {"white_balance",
     "number_or_auto",
     "6500",
     "The light that is to look white, in kelvin. auto measures it.",
     {2000, 40'000}},
    for_member<&ImageSettings::tone_map>(choice_key("tone_map", "", words_in<kToneMapWords>(),
                                                    "How the highlights of lit colour are rolled off.")),
    for_member<&ImageSettings::visibility>(
        choice_key("visibility", "", words_in<kVisibilityWords>(), "How hidden surfaces are removed.")),
    {"layout_size", "size", "", "The picture size for which screen quads are laid out. By default its own.",
     kImageSides},
};

constexpr Key kAnimationKeys[] = {
    for_member<&SceneData::frames>(
        {"frames", "whole", "", "The number of frames. They count from 0.", {1, limits::kFrames}}),
    for_member<&SceneData::fps>({"fps",
                                 "fixed_number",
                                 "",
                                 "Frames per second, for video and for the clips of models.",
                                 {0.001, 100'000}}),
    {"seed", "whole", "0", "Decides what every random and choice draws.", kCounts},
    {"audio", "text", "", "A sound file, or a video's sound, for .mp4 and .webm output."},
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
    {"matrix", "matrix", "", "Camera to world, as four rows. It may only turn and move."},
    choice_key("axes", R"("opengl")", words_in<kAxesWords>(),
               "Of matrix: opengl looks down -Z with +Y up, and opencv down +Z with +Y down."),
    {"intrinsics", "intrinsics", "", "A pinhole camera's lens in pixels, in place of fov and shift."},
    choice_key("projection", R"("perspective")", words_in<kProjectionWords>(),
               "Whether far things look smaller."),
    with_default<kDefaultFov>(
        {"fov", "number", "", "The vertical field of view, in degrees.", {0, 180, true, true}}),
    {"height", "number", "", "Of an orthographic view, in world units. By default it fits everything.",
     kPositive},
    {"near", "number", "", "Nothing nearer is drawn. By default it suits the scene's scale."},
    {"far", "number", "", "Nothing farther is drawn. By default there is no such limit."},
    {"shift",
     "pair",
     "[0, 0]",
     "Moves the vanishing point right and up, in picture widths and heights.",
     {-1000, 1000}},
    for_member<&Camera::shutter>(
        {"shutter", "number", "", "The share of a frame for which it is open.", kUnit}),
    for_member<&Camera::aperture>(
        {"aperture", "number", "", "The lens's radius, in world units.", kNotNegative}),
    {"focus", "number", "",
     "The depth that is sharp. By default that of look_at, or else of the objects' centre.", kPositive},
    {"fill",
     "fixed_number",
     "",
     "Under automatic framing: the share of the picture's width or height that the objects fill.",
     {0.01, 1}},
    {"baseline",
     "fixed_number",
     "",
     "Under automatic framing: their lowest point's share of the height above the bottom.",
     {0, 0.99}},
    {"model_camera", "name_or_index", "", "Looks through this camera of a model file, wherever it moves.",
     kCounts},
    {"model", "text", "",
     "The name of the object that holds model_camera. By default the first with cameras."},
};

constexpr Key kIntrinsicsKeys[] = {
    {"fx", "number", kRequired, "The focal length, in pixels across.", kPositive},
    {"fy", "number", "", "The same in pixels down. By default fx.", kPositive},
    {"cx", "number", "", "Where the view axis meets the picture, from its left edge. By default the middle."},
    {"cy", "number", "", "The same from its top edge."},
    {"size", "pair", "", "The picture's width and height, for cameras that differ in it.", kImageSides},
};

constexpr Key kPartKeys[] = {
    {"visible", "switch", "true", "Whether it is drawn."},
    {"material", "material_use", "", "A material, or the name of one."},
    {"position", "vector", "[0, 0, 0]", "Moves it, in the model's own axes and lengths."},
    {"rotate", "vector", "[0, 0, 0]", "Degrees about x, y and z, through its centre."},
    {"scale", "scale", "1", "About its centre: one factor, or one for each axis."},
    {"opacity", "number", "1", "Fades it, whatever its materials say.", kUnit},
};

constexpr Key kSectionKeys[] = {
    {"point", "vector", "[0, 0, 0]", "A point of the plane."},
    {"normal", "vector", kRequired, "Points to the side that is cut away."},
    {"color", "color", "", "Of the caps. By default a darker shade of each part's own."},
};

constexpr Key kLightKeys[] = {
    choice_key("type", kRequired, words_in<kLightWords>(),
               "environment is a panorama or a soft surround, and studio the whole default rig."),
    for_member<&Light::color>({"color", "color", "", "The light's colour."}),
    for_member<&Light::intensity>({"intensity", "number", "", "Multiplies the colour.", kNotNegative}),
    only("directional spot",
         for_member<&Light::direction>({"direction", "vector", kRequired, "The way the light travels."})),
    only("point spot area",
         for_member<&Light::position>({"position", "vector", kRequired, "Where the light is."})),
    only("area", for_member<&Light::look_at>({"look_at", "vector", "[0, 0, 0]", "The point that it faces."})),
    only("area", {"size", "pair", "[1, 1]", "Its width and height.", kPositive}),
    for_member<&Light::temperature>({"temperature",
                                     "number",
                                     "",
                                     "In kelvin. It multiplies the colour, and 6500 is white.",
                                     {1000, 40'000}}),
    only("point spot",
         choice_key("falloff", R"("none")", words_in<kFalloffWords>(), "How it dims with distance.")),
    only("directional point spot area",
         for_member<&Light::shadows>(
             {"shadows", "flag", "", "Whether it casts shadows. By default only where rays find them."})),
    only("point spot",
         for_member<&Light::radius>(
             {"radius", "number", "", "The lamp's size, which softens traced shadows.", kNotNegative})),
    only("directional",
         for_member<&Light::angle>({"angle",
                                    "number",
                                    "",
                                    "Its width in the sky, in degrees, which softens traced shadows.",
                                    {0, 180}})),
    only("spot", for_member<&Light::inner>(
                     {"inner", "number", "", "Degrees from the axis at which it starts to fade.", {0, 90}})),
    only("spot", for_member<&Light::outer>(
                     {"outer", "number", "", "Degrees from the axis at which it ends.", {0, 90, true}})),
    only("environment", {"file", "file", "",
                         "An equirectangular .hdr, .exr or ordinary picture, relative to the scene file."}),
    only("environment", choice_key("studio", R"("soft")", words_in<kStudioWords>(),
                                   "The built-in surround, in place of a file.")),
    only("environment", {"sky", "sky", "", "Daylight with its sun, in place of a file."}),
    only("environment", for_member<&Light::rotate>({"rotate", "number", "", "Degrees about +Y."})),
    only("environment", {"visible", "switch", "false", "Whether it shows as the background."}),
    only("environment",
         for_member<&Light::blur>(
             {"blur", "number", "", "Softens that background, as a mirror's roughness.", kUnit})),
    only("environment",
         choice_key("follows", "", words_in<kFollowsWords>(),
                    "What it is fixed to. By default the world with a file or a sky, and else the camera.")),
};

constexpr Key kSkyKeys[] = {
    for_member<&Daylight::elevation>(
        {"elevation", "number", "", "The sun's degrees above the horizon.", {0, 90}}),
    for_member<&Daylight::yaw>({"yaw", "number", "", "Its degrees round from +Z towards +X."}),
    for_member<&Daylight::haze>({"haze", "number", "", "From the clearest air to a white sky.", kUnit}),
};

constexpr Key kCylinderKeys[] = {
    for_member<&Cylinder::yaw>(
        {"yaw", "number", "", "Degrees round the axis to the texture's middle, from the front."}),
    for_member<&Cylinder::angle>({"angle", "number", "", "The degrees that its width covers.", {0.001, 360}}),
    {"top", "number", "", "Where its top edge lies along the axis. By default at the object's top."},
    {"bottom", "number", "", "The same for its bottom edge."},
    {"axis", "axis", "", "x, y, z or a direction. By default the model's up.", kAny, "x y z"},
    {"centre", "vector", "", "A point on the axis. By default the one that the faces run round."},
};

constexpr Key kTextureKeys[] = {
    {"file", "file", "", "A picture, relative to the scene file. With #### or %04d it is an image sequence."},
    {"first", "whole", "", "The picture of a sequence that frame 0 shows. By default the lowest.", kCounts},
    {"checker", "checker", "", "A checkerboard, in place of a file."},
    for_member<&Texture::filter>(
        choice_key("filter", "", words_in<kFilterWords>(), "How texels are blended.")),
    for_member<&Texture::wrap_u>(choice_key(
        "wrap", "", words_in<kWrapWords>(),
        "What lies outside 0 to 1. auto clamps if all of an object's uvs lie inside, and else repeats.")),
    {"scale", "pair_scale", "1", "Multiplies the uvs, so 4 repeats it four times: one factor or two."},
    {"rotate", "number", "0", "Then turns them, in degrees."},
    {"offset", "pair", "[0, 0]", "Then moves them."},
};

constexpr Key kCheckerKeys[] = {
    {"cells", "whole", "8", "The cells along each side.", {1, limits::kTextureSide}},
    {"colors", "two_colors", R"(["#ffffff", "#000000"])", "The top left cell's colour, and its neighbours'."},
};

/// The types that have no place or material of their own.
constexpr std::string_view kUnplaced = "ground axes dimensions inspection colorbar";

constexpr Key kObjectKeys[] = {
    choice_key("type", kRequired, words_in<kObjectWords>(), "What kind of object it is."),
    {"name", "text", "", "For messages, the list of parts, and --hide."},
    all_but(kUnplaced,
            {"position", "place", "[0, 0, 0]", "Moves the object. On the screen, [x, y] will do."}),
    all_but("ground colorbar",
            {"rotate", "vector", "[0, 0, 0]", "Degrees about x, y and z. The turn about z comes first."}),
    all_but(kUnplaced, {"scale", "scale", "1", "One factor, or one for each axis."}),
    all_but(kUnplaced, {"pivot", "vector", "[0, 0, 0]", "The point about which it is scaled and turned."}),
    all_but(kUnplaced, {"material", "material_use", "",
                        "A material, or the name of one. A group passes it on to its children."}),
    {"visible", "switch", "true", "Whether it is drawn."},
    all_but("ground",
            {"opacity", "number", "1", "Fades it and its children, whatever their materials say.", kUnit}),
    all_but(kUnplaced, {"repeat", "repeat", "", "Makes copies of it, each a step on from the last."}),
    all_but(kUnplaced, {"fit", "number", "", "Centres it on its origin, and scales its largest side to this.",
                        kPositive}),
    all_but(kUnplaced, {"section", "section", "", "Cuts it open, in its own space."}),
    all_but(kUnplaced, {"hidden_from", "choices", "[]", "Whom it and its children hide from.", kAny,
                        words_in<kHiddenFromWords>()}),
    only("text", {"text", "text", kRequired, "What it says. A line feed starts a new line."}),
    only("text",
         {"font", "text", "", "A TrueType or OpenType file. By default DejaVu Sans, which is built in."}),
    only("text",
         for_member<&TextStyle::size>(
             {"size", "number", "", "The em, in world units or on the screen in pixels.", kNotNegative})),
    only("text", for_member<&TextStyle::align>(choice_key("align", "", words_in<kAlignWords>(),
                                                          "The part of each line that lies at x = 0."))),
    only("text", for_member<&TextStyle::line_height>(
                     {"line_height", "number", "", "From one baseline to the next, in ems.", {-1000, 1000}})),
    only("text",
         for_member<&TextStyle::max_width>(
             {"max_width", "number", "", "Wider text shrinks to this width. 0 is no limit.", kNotNegative})),
    only("text", for_member<&TextStyle::depth>(
                     {"depth", "number", "", "How far it is extruded backwards.", kNotNegative})),
    only("quad", {"width", "number", "",
                  "In place of corners. Alone, it takes the height from the texture's shape."}),
    only("quad",
         {"corners", "corners", "", "Top left, top right, bottom right, bottom left of the texture."}),
    only("quad mesh polygon",
         {"uvs", "pairs", "", "A texture point per vertex. A quad's are the unit square."}),
    only("quad text", choice_key("space", R"("world")", words_in<kSpaceWords>(),
                                 "With screen, places and sizes are in pixels.")),
    only("quad text", {"behind", "flag", "", "Puts what is on the screen under the 3D picture."}),
    only("mesh", {"file", "file", "",
                  "A model file, relative to the scene file. With #### or %04d it is a sequence."}),
    only("mesh", {"first", "whole", "", "The file of a sequence that frame 0 shows. By default the lowest.",
                  kCounts}),
    only("mesh", {"color_map", "color_map", "", "Colours it by a value at each vertex."}),
    only("mesh", {"scalars", "numbers", "", "A number per vertex, for color_map."}),
    only("colorbar", {"title", "text", "", "What the values are."}),
    only("colorbar",
         {"of", "text", "", "The name of the object whose color_map it shows. By default the first."}),
    only("text", {"values", "numbers", "", "Numbers for the {} and {:.1f} in the text."}),
    only("text", {"anchor", "anchor", "",
                  "On the screen: a point in the object's group, or a part's name, for it to follow."}),
    only("text", {"leader", "flag", "false", "Joins it to its anchor by a line."}),
    only("lines",
         choice_key("arrow", R"("none")", words_in<kArrowWords>(), "The ends that have an arrowhead.")),
    only("mesh", {"clip", "name_or_index", "", "The file's animation to play.", kCounts}),
    only("mesh", {"variant", "text", "", "The name of one of the file's sets of materials."}),
    only("mesh", {"parts", "parts", "", "Changes to the file's nodes, groups or solids, by name."}),
    only("mesh", {"materials", "material_changes", "", "Keys to merge over the file's materials, by name."}),
    only("mesh",
         {"explode", "number", "0", "Moves each part from the model's centre by this times its distance."}),
    only("mesh", choice_key("unit", "", words_in<kUnitWords>(), "Converts the file's lengths to this unit.")),
    only("mesh", {"lines", "flag", "true", "Whether the file's lines and points are drawn."}),
    only("mesh", {"tolerance_mm", "fixed_number", "",
                  "How far the mesh of a STEP or IGES file may stray from its surfaces.", kPositive}),
    only("mesh", {"plate", "whole", "", "Which plate of a slicer's project is drawn, from 1.", {1, 1000000}}),
    only("mesh", {"lights", "flag", "false", "Whether the file's own lights shine."}),
    only("mesh", {"vertices", "vectors", "", "The positions of the vertices, in place of a file."}),
    only("mesh",
         {"faces", "faces", "", "Vertex indices from 0, counter-clockwise. Without them, points.", kCounts}),
    only("mesh", {"normals", "vectors", "", "A normal per vertex."}),
    only("mesh polygon lines", {"colors", "colors", "", "A colour per vertex."}),
    only("mesh", with_default<kDefaultCrease>(
                     {"crease",
                      "number",
                      "",
                      "Missing normals are smoothed across flatter edges, and outlines follow sharper ones.",
                      {0, 180}})),
    only("polygon lines",
         {"points", "vectors", kRequired, "The corners in turn. A polygon's lie in one plane."}),
    only("lines", {"closed", "flag", "false", "Joins the last point to the first."}),
    only("cube sphere cylinder cone torus plane",
         {"segments", "segments", "", "The quads along u and v: one number or two.", {1, limits::kSegments}}),
    only("cube sphere cylinder cone torus plane quad mesh polygon text",
         {"texture_frame", "texture_frame", "",
          "Replaces the uvs: origin + u·U + v·V shows the point (u, v)."}),
    only("cube sphere cylinder cone torus plane quad mesh polygon text",
         {"decals", "decals", "", "Materials that are laid on its faces, each over the last."}),
    only("group", {"children", "objects", kRequired, "Objects that are placed within the group."}),
    only("quad ground",
         {"height", "number", "",
          "Of a quad, as width. Of the ground, its y: by default the lowest that the objects ever come."}),
    only("ground",
         for_member<&Ground::shadow>({"shadow", "number", "", "How strong the shadow on it is.", kUnit})),
    only("ground", for_member<&Ground::reflection>(
                       {"reflection", "number", "", "How strongly it mirrors the objects.", kUnit})),
    only("ground",
         for_member<&Ground::roughness>({"roughness", "number", "", "How softly it mirrors them.", kUnit})),
    only("ground", {"reach", "number", "",
                    "How far from under the objects the shadow has ended, in world units.", kPositive}),
};

constexpr Key kRepeatKeys[] = {
    {"count", "whole", kRequired, "How many copies there are, the first included.", {0, limits::kInstances}},
    {"position", "place", "[0, 0, 0]", "Moves each copy from the one before, in the parent's space."},
    {"rotate", "vector", "[0, 0, 0]", "Turns it likewise, about the parent's origin."},
    {"scale", "scale", "1", "Scales it likewise."},
    {"delay",
     "fixed_number",
     "0",
     "The frames by which each copy's keys come later.",
     {-limits::kFrames, limits::kFrames}},
};

constexpr Key kTextureFrameKeys[] = {
    {"origin", "vector", "[0, 0, 0]", "Where the texture's top left corner lies, in the object's own space."},
    {"u", "vector", kRequired, "The texture's top edge."},
    {"v", "vector", kRequired, "The texture's left edge."},
};

constexpr Key kColorMapKeys[] = {
    {"by", "text", kRequired, "x, y, z, scalars, or the name of a PLY property or a glTF attribute."},
    {"range", "pair", "", "The values of the first and the last colour. By default the least and the most."},
    {"colors", "ramp", R"("viridis")", "The name of a colour map, or a list of colours.", kAny,
     words_in<kColorMaps>()},
};

constexpr Key kDrawKeys[] = {
    {"random", "list", "", "[low, high]."},
    {"choice", "list", "", "The values to choose from."},
    choice_key("per", R"("frame")", "frame copy",
               "Whether it is drawn for each frame and copy, or once for each copy."),
};

constexpr Key kTrackKeys[] = {
    {"keys",
     "keys",
     kRequired,
     "[frame, value] or [frame, value, ease], by rising frame; or the file of a table.",
     {-1e9, 1e9}},
    {"ease", "ease", R"("linear")",
     "How the value passes from key to key: a name, or CSS's [x1, y1, x2, y2].", kAny, words_in<kEases>()},
};

}  // namespace

namespace sections {

constexpr Section kScene{"scene", kSceneKeys};
constexpr Section kImage{"image", kImageKeys};
constexpr Section kAnimation{"animation", kAnimationKeys};
constexpr Section kGolden{"golden", kGoldenKeys};
constexpr Section kCamera{"camera", kCameraKeys};
constexpr Section kIntrinsics{"intrinsics", kIntrinsicsKeys};
constexpr Section kPart{"part", kPartKeys};
constexpr Section kSection{"section", kSectionKeys};
constexpr Section kLight{"light", kLightKeys};
constexpr Section kTexture{"texture", kTextureKeys};
constexpr Section kChecker{"checker", kCheckerKeys};
constexpr Section kObject{"object", kObjectKeys};
constexpr Section kRepeat{"repeat", kRepeatKeys};
constexpr Section kTextureFrame{"texture_frame", kTextureFrameKeys};
constexpr Section kTrack{"track", kTrackKeys};
constexpr Section kDraw{"draw", kDrawKeys};
constexpr Section kColorMap{"color_map", kColorMapKeys};
constexpr Section kSky{"sky", kSkyKeys};
constexpr Section kCylinder{"cylinder", kCylinderKeys};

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

std::vector<std::string_view> choices_of(const Section& section, std::string_view name) {
  return split_words(std::ranges::find(section.keys, name, &Key::name)->choices);
}

std::string Key::default_text() const {
  if (stated_default != nullptr) return stated_default(*this);
  return std::string(fallback == kRequired ? "" : fallback);
}

bool applies_to(const Key& key, std::string_view type) {
  for (std::string_view types = key.types.empty() ? key.excepted_types : key.types; !types.empty();) {
    if (take_word(types) == type) return !key.types.empty();
  }
  return key.types.empty();
}

}  // namespace tessera
