#pragma once

/// Elementary functions built from +, -, * and / alone. The C library's differ between machines in their last
/// bits, which would change pixels. These are good to about 1e-15.
namespace tessera::exact {

/// Exactly 0 or ±1 at multiples of 90.
double sin_degrees(double angle);
double cos_degrees(double angle);
double tan_degrees(double angle);
/// From -180 to 180.
double atan2_degrees(double y, double x);

double exp2(double x);
/// For x > 0.
double log2(double x);
/// For x >= 0. The error grows with |y·log2(x)|, where that is above 1.
double pow(double x, double y);

}  // namespace tessera::exact
