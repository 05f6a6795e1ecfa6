#if defined(TESSERA_MAPPING_INVERSE_QUADRATIC_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_MAPPING_INVERSE_QUADRATIC_INL
#undef TESSERA_MAPPING_INVERSE_QUADRATIC_INL
#else
#define TESSERA_MAPPING_INVERSE_QUADRATIC_INL
#endif

// Inverse quadratic: solves h = s·e + t·f + s·t·g for each pixel. docs/mappings.md derives it.

#include "core/mapping/bilinear-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// a·x² + b·x + c = 0.
struct Quadratic {
  Floats a, b, c;
};

/// The root that lies in the quad, in whichever form avoids cancellation.
/// As the quad nears a parallelogram, `a` vanishes and the first form becomes the linear solution.
HWY_INLINE Floats root_in_quad(const Quadratic& q, Floats jacobian, float winding) {
  const Mask adds_up = q.b * winding > 0;
  return clamp(select(adds_up, -2.0F * q.c, jacobian - q.b) / select(adds_up, q.b + jacobian, 2.0F * q.a), 0,
               1);
}

/// The (s, t) whose blend of the quad's corners is `point`.
HWY_INLINE Mapped inverse_quadratic(const Bilinear<Float2>& quad, float winding, const Mapped& point) {
  const Floats2 e = splat(quad.e);
  const Floats2 f = splat(quad.f);
  const Floats2 g = splat(quad.g);
  const Floats2 h = point.at - splat(quad.a);
  const Quadratic s{cross(e, g), cross(e, f) - cross(h, g), cross(f, h)};
  const Quadratic t{cross(g, f), cross(e, f) + cross(h, g), cross(h, e)};
  // Both have the same discriminant: the square of the Jacobian at the solution.
  const Floats jacobian = winding * hn::Sqrt(at_least(s.b * s.b - 4.0F * s.a * s.c, 0));
  return with_derivatives(quad, {root_in_quad(s, jacobian, winding), root_in_quad(t, jacobian, winding)},
                          point);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
