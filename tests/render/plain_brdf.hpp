#pragma once

#include <cmath>
#include <glm/glm.hpp>
#include <numbers>

/// The BRDF of glTF 2.0, appendix B, in doubles and in the specification's own terms. It shares no code with
/// the renderer.
namespace tessera::plain {

using Rgb = glm::dvec3;

/// The cosines between the normal, the light, the view and the halfway vector. Light and view are above the
/// surface.
struct Cosines {
  double n_l;
  double n_v;
  double n_h;
  double v_h;
};

inline Cosines cosines_of(glm::dvec3 normal, glm::dvec3 to_light, glm::dvec3 to_viewer) {
  const glm::dvec3 halfway = glm::normalize(to_light + to_viewer);
  return {glm::dot(normal, to_light), glm::dot(normal, to_viewer), glm::dot(normal, halfway),
          glm::dot(to_viewer, halfway)};
}

inline double ggx_distribution(double alpha, double n_h) {
  return alpha * alpha / (std::numbers::pi * std::pow(n_h * n_h * (alpha * alpha - 1) + 1, 2));
}

inline double smith_lambda(double alpha, double cosine) {
  return (std::sqrt(1 + alpha * alpha * (1 / (cosine * cosine) - 1)) - 1) / 2;
}

/// Smith's masking and shadowing in its height-correlated form, not the separable one, over 4·(n·l)·(n·v).
inline double smith_visibility(double alpha, const Cosines& c) {
  return 1 / (1 + smith_lambda(alpha, c.n_l) + smith_lambda(alpha, c.n_v)) / (4 * c.n_l * c.n_v);
}

inline double specular_brdf(double alpha, const Cosines& c) {
  return smith_visibility(alpha, c) * ggx_distribution(alpha, c.n_h);
}

inline Rgb diffuse_brdf(Rgb color) { return color / std::numbers::pi; }

inline Rgb schlick_fresnel(Rgb f0, double v_h) { return f0 + (1.0 - f0) * std::pow(1 - v_h, 5); }

inline Rgb metal_brdf(Rgb color, double alpha, const Cosines& c) {
  return schlick_fresnel(color, c.v_h) * specular_brdf(alpha, c);
}

inline Rgb dielectric_brdf(Rgb color, double alpha, const Cosines& c, double ior = 1.5) {
  const Rgb f0(std::pow((1 - ior) / (1 + ior), 2));
  return glm::mix(diffuse_brdf(color), Rgb(specular_brdf(alpha, c)), schlick_fresnel(f0, c.v_h));
}

inline Rgb metallic_roughness_brdf(Rgb color, double metallic, double roughness, const Cosines& c) {
  const double alpha = roughness * roughness;
  return glm::mix(dielectric_brdf(color, alpha, c), metal_brdf(color, alpha, c), metallic);
}

}  // namespace tessera::plain
