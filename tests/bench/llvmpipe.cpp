// The speed peer: draws a scene file with Mesa's llvmpipe and writes raw RGBA frames to stdout.
//
//   llvmpipe SCENE FIRST LAST STEP
//
// It reads the part of the scene format that the workloads use, and draws as a careful OpenGL
// program would: still quads merged per material, meshes frustum-culled and sorted near to far.
#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>
#include <stb/stb_image.h>
#include <tiny_obj_loader.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <glm/glm.hpp>
#include <glm/gtc/matrix_transform.hpp>
#include <map>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "llvmpipe_shaders.hpp"

using nlohmann::json;
using namespace glm;
namespace fs = std::filesystem;

// In the order of their texture units. The second holds occlusion too.
constexpr std::array kMapKeys{"texture", "metallic_roughness_texture", "normal_texture"};

struct Vertex {
  vec3 position, normal;
  vec2 uv;
};
struct Geometry {
  GLuint vao;
  GLsizei count;
  vec3 centre;
  float radius;
};
struct Material {
  GLuint program;
  std::array<GLuint, kMapKeys.size()> maps;
  bool cull;
};
struct Object {
  const json* spec;
  Geometry geometry;
  const Material* material;
};

[[noreturn]] void fail(const std::string& why) {
  std::fprintf(stderr, "llvmpipe: %s\n", why.c_str());
  std::exit(2);
}

json at_frame(const json& value, double frame) {
  if (value.is_array()) {
    json out = json::array();
    for (const json& part : value) out.push_back(at_frame(part, frame));
    return out;
  }
  if (!value.is_object()) return value;
  const json& keys = value["keys"];
  if (frame <= keys.front()[0]) return keys.front()[1];
  for (size_t i = 1; i < keys.size(); ++i) {
    if (frame > keys[i][0]) continue;
    const double from = keys[i - 1][0], to = keys[i][0], t = (frame - from) / (to - from);
    const json &a = keys[i - 1][1], &b = keys[i][1];
    if (a.is_number()) return mix<double>(a, b, t);
    json out = json::array();
    for (size_t k = 0; k < a.size(); ++k) out.push_back(mix<double>(a[k], b[k], t));
    return out;
  }
  return keys.back()[1];
}

float number(const json& in, const char* key, float fallback, int frame = 0) {
  return in.contains(key) ? at_frame(in[key], frame).get<float>() : fallback;
}

vec3 triple(const json& in, const char* key, vec3 fallback, int frame = 0) {
  if (!in.contains(key)) return fallback;
  const json v = at_frame(in[key], frame);
  return v.is_number() ? vec3(v.get<float>()) : vec3(v[0].get<float>(), v[1].get<float>(), v[2].get<float>());
}

vec3 linear_color(const json& in, const char* key, const char* fallback) {
  const unsigned long hex = std::stoul(in.value(key, fallback).substr(1), nullptr, 16);
  vec3 c = vec3(hex >> 16, hex >> 8 & 255, hex & 255) / 255.f;
  for (int i = 0; i < 3; ++i)
    c[i] = c[i] <= .04045f ? c[i] / 12.92f : std::pow((c[i] + .055f) / 1.055f, 2.4f);
  return c;
}

mat4 placement(const json& object, int frame) {
  const vec3 angle = radians(triple(object, "rotate", vec3(0), frame));
  mat4 m = translate(mat4(1), triple(object, "position", vec3(0), frame));
  m = rotate(rotate(rotate(m, angle.x, {1, 0, 0}), angle.y, {0, 1, 0}), angle.z, {0, 0, 1});
  return scale(m, triple(object, "scale", vec3(1), frame));
}

Geometry upload(const std::vector<Vertex>& vertices, const std::vector<unsigned>& indices) {
  vec3 low(1e30f), high(-1e30f);
  for (const Vertex& v : vertices) low = min(low, v.position), high = max(high, v.position);
  Geometry g{0, GLsizei(indices.size()), (low + high) / 2.f, distance(low, high) / 2};
  GLuint buffers[2];
  glGenVertexArrays(1, &g.vao);
  glBindVertexArray(g.vao);
  glGenBuffers(2, buffers);
  glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
  glBufferData(GL_ARRAY_BUFFER, vertices.size() * sizeof(Vertex), vertices.data(), GL_STATIC_DRAW);
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[1]);
  glBufferData(GL_ELEMENT_ARRAY_BUFFER, indices.size() * 4, indices.data(), GL_STATIC_DRAW);
  for (int i = 0; i < 3; ++i) {
    glEnableVertexAttribArray(i);
    glVertexAttribPointer(i, i == 2 ? 2 : 3, GL_FLOAT, GL_FALSE, sizeof(Vertex), (void*)(size_t)(12 * i));
  }
  return g;
}

Geometry load_obj(const fs::path& path) {
  tinyobj::ObjReader reader;
  if (!reader.ParseFromFile(path)) fail(reader.Error());
  const tinyobj::attrib_t& a = reader.GetAttrib();
  std::vector<Vertex> vertices;
  std::vector<unsigned> indices;
  std::unordered_map<uint64_t, unsigned> seen;
  for (const auto& shape : reader.GetShapes())
    for (const auto [p, n, t] : shape.mesh.indices) {
      const auto [slot, fresh] =
          seen.emplace(uint64_t(p) << 42 | uint64_t(n + 1) << 21 | (t + 1), vertices.size());
      if (fresh)
        vertices.push_back(
            {{a.vertices[3 * p], a.vertices[3 * p + 1], a.vertices[3 * p + 2]},
             n < 0 ? vec3(0, 0, 1) : vec3(a.normals[3 * n], a.normals[3 * n + 1], a.normals[3 * n + 2]),
             t < 0 ? vec2(0) : vec2(a.texcoords[2 * t], 1 - a.texcoords[2 * t + 1])});
      indices.push_back(slot->second);
    }
  return upload(vertices, indices);
}

GLuint load_texture(const fs::path& folder, const json& spec, GLint format) {
  int width, height, channels;
  stbi_uc* texels =
      stbi_load((folder / spec["file"].get<std::string>()).c_str(), &width, &height, &channels, 4);
  if (!texels) fail("cannot read " + spec["file"].dump());
  const std::string filter = spec.value("filter", "trilinear"), wrap = spec.value("wrap", "repeat");
  GLuint id;
  glGenTextures(1, &id);
  glBindTexture(GL_TEXTURE_2D, id);
  glTexImage2D(GL_TEXTURE_2D, 0, format, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
  stbi_image_free(texels);
  if (filter == "trilinear") glGenerateMipmap(GL_TEXTURE_2D);
  const GLint near = filter == "nearest" ? GL_NEAREST : GL_LINEAR;
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, near);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER,
                  filter == "trilinear" ? GL_LINEAR_MIPMAP_LINEAR : near);
  for (GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
    glTexParameteri(GL_TEXTURE_2D, axis,
                    wrap == "repeat"  ? GL_REPEAT
                    : wrap == "clamp" ? GL_CLAMP_TO_EDGE
                                      : GL_MIRRORED_REPEAT);
  return id;
}

std::string glsl(vec3 v) {
  char text[96];
  std::snprintf(text, sizeof text, "vec3(%.9g,%.9g,%.9g)", v.x, v.y, v.z);
  return text;
}

// Statements that light the colour `c`.
std::string lighting(const json& lights, bool is_pbr) {
  std::string code = is_pbr ? "Surface s=surface_of(c);" : "vec3 m=normalize(gl_FrontFacing?n:-n);";
  code += "vec3 light=vec3(0);";
  for (const json& light : lights) {
    code += "light+=" + glsl(linear_color(light, "color", "#ffffff") * number(light, "intensity", 1));
    if (light["type"] == "ambient") {
      code += is_pbr ? "*from_around(s);" : ";";
      continue;
    }
    code += is_pbr ? "*from_lamp(s," : "*max(0,dot(m,";
    code += light["type"] == "point" ? "normalize(" + glsl(triple(light, "position", {})) + "-p)"
                                     : glsl(-normalize(triple(light, "direction", {})));
    code += is_pbr ? ");" : "));";
  }
  return code + (is_pbr ? "c=light;" : "c*=light;");
}

// Lights and colours are compiled in as constants: the best case for llvmpipe's JIT.
GLuint compile(const json& material, const json& lights) {
  std::string body = "vec3 c=" + glsl(linear_color(material, "color", "#ffffff")) + ";";
  if (material.contains("texture")) body += "c*=texture(image,uv).rgb;";
  const std::string shading = material.value("shading", "phong");
  if (shading != "unlit") body += lighting(lights, shading == "pbr");
  const std::string fragment = std::string(kFragmentStart) + (shading == "pbr" ? kPbrFunctions : "") +
                               "void main(){" + body + "o=vec4(c,1);}";
  const GLuint program = glCreateProgram();
  for (const auto& [kind, source] :
       {std::pair{GL_VERTEX_SHADER, kVertexShader}, {GL_FRAGMENT_SHADER, fragment.c_str()}}) {
    const GLuint shader = glCreateShader(kind);
    glShaderSource(shader, 1, &source, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
  }
  glLinkProgram(program);
  GLint linked;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (!linked) fail("a shader did not link");
  return program;
}

GLuint framebuffer(int width, int height, int samples) {
  GLuint id, buffers[2];
  glGenFramebuffers(1, &id);
  glBindFramebuffer(GL_FRAMEBUFFER, id);
  glGenRenderbuffers(2, buffers);
  for (int i = 0; i < 2; ++i) {
    glBindRenderbuffer(GL_RENDERBUFFER, buffers[i]);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples > 1 ? samples : 0,
                                     i ? GL_DEPTH_COMPONENT32F : GL_SRGB8_ALPHA8, width, height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, i ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER,
                              buffers[i]);
  }
  if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) fail("no such framebuffer");
  return id;
}

std::vector<Object> load_objects(const json& scene, const fs::path& folder,
                                 const std::map<std::string, Material>& materials) {
  static const json unmoved = json::object();
  std::vector<Object> objects;
  std::map<std::string, Geometry> meshes;
  std::map<std::string, std::pair<std::vector<Vertex>, std::vector<unsigned>>> batches;
  for (const json& spec : scene["objects"]) {
    if (spec["type"] == "mesh") {
      const std::string file = spec["file"];
      if (!meshes.contains(file)) meshes[file] = load_obj(folder / file);
      objects.push_back({&spec, meshes[file], &materials.at(spec["material"])});
      continue;
    }
    auto& [vertices, indices] = batches[spec["material"]];
    const json uvs = spec.value("uvs", json{{0, 0}, {1, 0}, {1, 1}, {0, 1}});
    vec3 c[4];
    for (int i = 0; i < 4; ++i)
      c[i] = placement(spec, 0) * vec4(triple({{"c", spec["corners"][i]}}, "c", {}), 1);
    for (unsigned i : {0, 2, 1, 0, 3, 2}) indices.push_back(vertices.size() + i);
    for (int i = 0; i < 4; ++i)
      vertices.push_back({c[i],
                          normalize(cross(c[3] - c[0], c[1] - c[0])),
                          {uvs[i][0].get<float>(), uvs[i][1].get<float>()}});
  }
  for (const auto& [name, batch] : batches)
    objects.push_back({&unmoved, upload(batch.first, batch.second), &materials.at(name)});
  return objects;
}

struct Viewpoint {
  mat4 to_clip;
  vec3 eye;
};

Viewpoint viewpoint(const json& camera, float aspect, int frame) {
  const vec3 target = triple(camera, "look_at", vec3(0), frame);
  const float yaw = radians(number(camera, "yaw", 0, frame)),
              pitch = radians(number(camera, "pitch", 0, frame));
  const vec3 orbit =
      number(camera, "distance", 1, frame) * vec3(sin(yaw) * cos(pitch), sin(pitch), cos(yaw) * cos(pitch));
  const vec3 eye = triple(camera, "position", target + orbit, frame);
  const mat4 view = lookAt(eye, target, triple(camera, "up", {0, 1, 0}, frame));
  const mat4 lens = perspective(radians(number(camera, "fov", 40, frame)), aspect,
                                number(camera, "near", .1f), number(camera, "far", 1e4f));
  return {scale(mat4(1), {1, -1, 1}) * lens * view, eye};  // flipped, so that the top row is read first
}

void draw(const std::vector<Object>& objects, const Viewpoint& camera, int frame) {
  struct Visible {
    float depth;
    mat4 world;
    const Object* object;
  };
  std::vector<Visible> visible;
  const mat4 rows = transpose(camera.to_clip);
  for (const Object& object : objects) {
    const mat4 world = placement(*object.spec, frame);
    const vec4 centre = world * vec4(object.geometry.centre, 1);
    const float radius =
        object.geometry.radius * std::max({length(world[0]), length(world[1]), length(world[2])});
    bool inside = true;
    for (int i = 0; i < 6; ++i) {
      const vec4 plane = rows[3] + (i % 2 ? rows[i / 2] : -rows[i / 2]);
      inside &= dot(plane, centre) >= -radius * length(vec3(plane));
    }
    if (inside) visible.push_back({dot(rows[3], centre) + radius, world, &object});
  }
  std::ranges::sort(visible, {}, &Visible::depth);
  for (const auto& [depth, world, object] : visible) {
    const mat4 clip = camera.to_clip * world;
    const mat3 turn = transpose(inverse(mat3(world)));
    glUseProgram(object->material->program);
    const auto& maps = object->material->maps;
    glBindTextures(0, maps[1] != 0 ? maps.size() : 1, maps.data());
    if (maps[1] != 0) glUniform3fv(12, 1, &camera.eye[0]);
    (object->material->cull ? glEnable : glDisable)(GL_CULL_FACE);
    glUniformMatrix4fv(0, 1, GL_FALSE, &clip[0][0]);
    glUniformMatrix4fv(4, 1, GL_FALSE, &world[0][0]);
    glUniformMatrix3fv(8, 1, GL_FALSE, &turn[0][0]);
    glBindVertexArray(object->geometry.vao);
    glDrawElements(GL_TRIANGLES, object->geometry.count, GL_UNSIGNED_INT, nullptr);
  }
}

int main(int argc, char** argv) {
  if (argc != 5) fail("usage: llvmpipe SCENE FIRST LAST STEP");
  const json scene = json::parse(std::ifstream(argv[1]));
  const fs::path folder = fs::path(argv[1]).parent_path();
  const json& image = scene["image"];
  const int width = image["width"], height = image["height"], samples = image.value("samples", 4);

  const int attributes[] = {OSMESA_PROFILE,
                            OSMESA_CORE_PROFILE,
                            OSMESA_CONTEXT_MAJOR_VERSION,
                            4,
                            OSMESA_CONTEXT_MINOR_VERSION,
                            3,
                            0};
  uint32_t unused;
  if (!OSMesaMakeCurrent(OSMesaCreateContextAttribs(attributes, nullptr), &unused, GL_UNSIGNED_BYTE, 1, 1))
    fail("no OSMesa context");
  if (!std::string((const char*)glGetString(GL_RENDERER)).starts_with("llvmpipe"))
    fail("Mesa did not pick llvmpipe");

  std::map<std::string, GLuint> textures;
  std::map<std::string, Material> materials;
  for (const auto& [name, spec] : scene["materials"].items()) {
    Material& material = materials[name] = {
        compile(spec, scene.value("lights", json::array())), {}, spec.value("cull", "none") == "back"};
    for (size_t unit = 0; unit < kMapKeys.size() && spec.contains(kMapKeys[unit]); ++unit) {
      const std::string texture = spec[kMapKeys[unit]];
      if (!textures.contains(texture))
        textures[texture] =
            load_texture(folder, scene["textures"][texture], unit == 0 ? GL_SRGB8_ALPHA8 : GL_RGBA8);
      material.maps[unit] = textures[texture];
    }
  }
  const std::vector<Object> objects = load_objects(scene, folder, materials);

  const GLuint target = framebuffer(width, height, samples),
               resolved = samples > 1 ? framebuffer(width, height, 1) : target;
  const vec3 background = linear_color(image, "background", "#000000");
  glClearColor(background.r, background.g, background.b, 1);
  glViewport(0, 0, width, height);
  glEnable(GL_DEPTH_TEST);
  glEnable(GL_FRAMEBUFFER_SRGB);
  glFrontFace(GL_CW);

  std::vector<uint32_t> pixels(size_t(width) * height);
  for (int frame = std::stoi(argv[2]); frame <= std::stoi(argv[3]); frame += std::stoi(argv[4])) {
    glBindFramebuffer(GL_FRAMEBUFFER, target);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw(objects, viewpoint(scene["camera"], float(width) / height, frame), frame);
    if (samples > 1) {
      glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
      glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
      glBindFramebuffer(GL_READ_FRAMEBUFFER, resolved);
    }
    glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
    std::fwrite(pixels.data(), 4, pixels.size(), stdout);
  }
}
