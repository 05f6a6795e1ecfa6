// What exact_arithmetic.py exists to find. This is compiled, to show that the check can fail, and never run.

#include <cmath>

#ifdef __x86_64__
[[gnu::target("fma")]]
#endif
float fused(float a, float b, float c) {
  return __builtin_fmaf(a, b, c);
}

double transcendental(double x) { return std::sin(x); }
