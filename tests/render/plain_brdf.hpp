#pragma once

#include <algorithm>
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

inline double largest(Rgb color) { return std::max({color.r, color.g, color.b}); }

/// KHR_materials_specular and KHR_materials_ior.
inline Rgb specular_dielectric_brdf(Rgb color, double alpha, const Cosines& c, double ior, double weight,
                                    Rgb tint) {
  const Rgb fresnel = schlick_fresnel(glm::min(std::pow((1 - ior) / (1 + ior), 2) * tint, 1.0), c.v_h);
  return (1 - weight * largest(fresnel)) * diffuse_brdf(color) + weight * fresnel * specular_brdf(alpha, c);
}

/// KHR_materials_clearcoat.
inline Rgb coated_brdf(Rgb base, double weight, double alpha, const Cosines& c) {
  return glm::mix(base, Rgb(specular_brdf(alpha, c)), weight * schlick_fresnel(Rgb(0.04), c.n_v));
}

/// KHR_materials_anisotropy. Directions are along the tangent, the bitangent and the normal.
inline double anisotropic_brdf(double alpha, double strength, glm::dvec3 l, glm::dvec3 v) {
  const double at = glm::mix(alpha, 1.0, strength * strength);
  const glm::dvec3 h = glm::normalize(l + v);
  const glm::dvec3 f(alpha * h.x, at * h.y, at * alpha * h.z);
  const double distribution = at * alpha * std::pow(at * alpha / glm::dot(f, f), 2) / std::numbers::pi;
  const glm::dvec3 stretch(at, alpha, 1);
  return distribution * 0.5 / (l.z * glm::length(stretch * v) + v.z * glm::length(stretch * l));
}

/// KHR_materials_sheen.
inline double sheen_brdf(double alpha, const Cosines& c) {
  const double t = (1 - alpha) * (1 - alpha);
  const auto fit = [&](double x) {
    return glm::mix(21.5473, 25.3245, t) /
               (1 + glm::mix(3.82987, 3.32435, t) * std::pow(x, glm::mix(0.19823, 0.16801, t))) +
           glm::mix(-1.97760, -1.27393, t) * x + glm::mix(-4.32054, -4.85967, t);
  };
  const auto lambda = [&](double x) { return std::exp(x < 0.5 ? fit(x) : 2 * fit(0.5) - fit(1 - x)); };
  const double distribution =
      (2 + 1 / alpha) * std::pow(1 - c.n_h * c.n_h, 0.5 / alpha) / (2 * std::numbers::pi);
  return distribution / ((1 + lambda(c.n_v) + lambda(c.n_l)) * 4 * c.n_v * c.n_l);
}

inline double sheen_albedo(double alpha, double n_v) {
  constexpr int kSteps = 48;
  double sum = 0;
  for (int i = 0; i < kSteps; ++i) {
    for (int j = 0; j < kSteps; ++j) {
      const double z = (i + 0.5) / kSteps;
      const double turn = std::numbers::pi * (j + 0.5) / kSteps;
      const glm::dvec3 light(std::sqrt(1 - z * z) * glm::dvec2(std::cos(turn), std::sin(turn)), z);
      sum += z * sheen_brdf(alpha, cosines_of({0, 0, 1}, light, {std::sqrt(1 - n_v * n_v), 0, n_v}));
    }
  }
  return sum * 2 * std::numbers::pi / (kSteps * kSteps);
}

/// KHR_materials_iridescence: the Fourier transform of the CIE's curves, in linear sRGB.
inline Rgb film_sensitivity(double nanometres, Rgb shift) {
  const double phase = 2 * std::numbers::pi * nanometres * 1e-9;
  const auto band = [&](double value, double position, double variance, double turn) {
    return value * std::sqrt(2 * std::numbers::pi * variance) * std::cos(position * phase + turn) *
           std::exp(-phase * phase * variance);
  };
  const Rgb xyz(band(5.4856e-13, 1.6810e6, 4.3278e9, shift.x) + band(9.7470e-14, 2.2399e6, 4.5282e9, shift.x),
                band(4.4201e-13, 1.7953e6, 9.3046e9, shift.y), band(5.2481e-13, 2.2084e6, 6.6121e9, shift.z));
  return xyz / 1.0685e-7 *
         glm::dmat3(3.2404542, -1.5371385, -0.4985314, -0.9692660, 1.8760108, 0.0415560, 0.0556434,
                    -0.2040259, 1.0572252);
}

inline Rgb film_fresnel(Rgb f0, double film_ior, double nanometres, double cosine) {
  const double inner = std::sqrt(1 - (1 - cosine * cosine) / (film_ior * film_ior));
  const double r12 = schlick_fresnel(Rgb(std::pow((film_ior - 1) / (film_ior + 1), 2)), cosine).r;
  const Rgb base_ior = (1.0 + glm::sqrt(f0)) / (1.0 - glm::sqrt(f0));
  const Rgb r23 =
      schlick_fresnel(glm::pow(glm::abs(base_ior - film_ior) / (base_ior + film_ior), Rgb(2)), inner);
  const Rgb shift = std::numbers::pi * (1.0 + Rgb(glm::lessThan(base_ior, Rgb(film_ior))));
  const Rgb within = (1 - r12) * (1 - r12) * r23 / (1.0 - r12 * r23);
  Rgb sum = r12 + within;
  Rgb amplitude = within - (1 - r12);
  for (const double order : {1.0, 2.0}) {
    amplitude *= glm::sqrt(r12 * r23);
    sum += amplitude * 2.0 * film_sensitivity(order * 2 * film_ior * nanometres * inner, order * shift);
  }
  return glm::clamp(sum, 0.0, 1.0);
}

}  // namespace tessera::plain
