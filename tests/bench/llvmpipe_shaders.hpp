// The fixed parts of the GLSL in llvmpipe.cpp, which writes each material's main() itself.
#pragma once

inline constexpr const char* kVertexShader = R"(#version 430
layout(location=0) in vec3 P;
layout(location=1) in vec3 N;
layout(location=2) in vec2 T;
layout(location=0) uniform mat4 clip;
layout(location=4) uniform mat4 world;
layout(location=8) uniform mat3 turn;
out vec3 p, n;
out vec2 uv;

void main() { gl_Position = clip * vec4(P, 1); p = (world * vec4(P, 1)).xyz; n = turn * N; uv = T; }
)";

inline constexpr const char* kFragmentStart = R"(#version 430
in vec3 p, n;
in vec2 uv;
uniform sampler2D image;
out vec4 o;
)";

// glTF's metallic-roughness BRDF, with Tessera's estimate for ambient light.
inline constexpr const char* kPbrFunctions = R"(
layout(location=12) uniform vec3 eye;
layout(binding=1) uniform sampler2D packed_map;
layout(binding=2) uniform sampler2D normal_map;
struct Surface { vec3 normal, view, body, f0; float n_v, roughness, open; };

float schlick(float cosine) { float rest = 1 - cosine, square = rest * rest; return square * square * rest; }

Surface surface_of(vec3 color) {
  vec2 per_x = dFdx(uv), per_y = dFdy(uv);
  mat2x3 along = mat2x3(dFdx(p), dFdy(p)) * inverse(mat2(per_x, per_y));
  vec3 up = normalize(n), tangent = normalize(along[0] - up * dot(up, along[0])), side = cross(up, tangent);
  mat3 frame = mat3(tangent, dot(side, along[1]) > 0 ? -side : side, up);
  vec3 normal = normalize(frame * (2 * texture(normal_map, uv).xyz - 1)), view = normalize(eye - p);
  vec3 map = texture(packed_map, uv).xyz;
  return Surface(normal, view, 0.96 * (1 - map.z) * color, mix(vec3(0.04), color, map.z),
                 max(abs(dot(normal, view)), 0.001), map.y, map.x);
}

vec3 from_around(Surface s) { return s.open * mix(s.body + s.f0, vec3(1), schlick(s.n_v) * (1 - s.roughness)); }

vec3 from_lamp(Surface s, vec3 way) {
  vec3 halfway = normalize(way + s.view);
  float alpha = max(s.roughness * s.roughness, 0.0064), a2 = alpha * alpha;
  vec3 cosines = max(vec3(dot(s.normal, way), s.n_v, dot(s.normal, halfway)), 0);
  vec2 masking = cosines.yx * sqrt(a2 + (1 - a2) * cosines.xy * cosines.xy);
  float spread = 1 - cosines.z * cosines.z * (1 - a2);
  float lobe = a2 / (2 * spread * spread * (masking.x + masking.y));
  return cosines.x * mix(s.body + s.f0 * lobe, vec3(lobe), schlick(max(dot(s.view, halfway), 0)));
}
)";
