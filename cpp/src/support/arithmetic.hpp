// Complex arithmetic without the library's guards against overflow, for inner loops.
#pragma once

#include <cmath>
#include <limits>

#include "kdvrh/chebyshev.hpp"

namespace kdvrh::detail {

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

inline double squared(Complex z) {
  return z.real() * z.real() + z.imag() * z.imag();
}
inline double modulus(Complex z) {
  return std::sqrt(squared(z));
}
inline Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}
inline Complex times_i(Complex z) {
  return {-z.imag(), z.real()};
}
inline Complex inverse(Complex z) {
  return std::conj(z) * (1 / squared(z));
}
inline Complex square_root(Complex z) {
  const double larger = std::sqrt((modulus(z) + std::abs(z.real())) / 2);
  const double smaller = larger > 0 ? z.imag() / (2 * larger) : 0;
  return z.real() >= 0 ? Complex(larger, smaller)
                       : Complex(std::abs(smaller), std::copysign(larger, z.imag()));
}
/// Its real part has the absolute accuracy of rounding, not the relative one.
inline Complex logarithm(Complex z) {
  const double square = squared(z);
  const bool in_range = square > 1e-290 && square < 1e290;
  return in_range ? Complex(std::log(square) / 2, std::atan2(z.imag(), z.real())) : std::log(z);
}
inline Complex over_two_pi_i(Complex z) {
  return times_i(z) * (-0.5 / kPi);
}
inline bool is_finite(Complex z) {
  return std::isfinite(z.real()) && std::isfinite(z.imag());
}

}  // namespace kdvrh::detail
