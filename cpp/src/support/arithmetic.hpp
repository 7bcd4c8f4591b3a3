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
inline Complex over_two_pi_i(Complex z) {
  return times_i(z) * (-0.5 / kPi);
}
inline bool is_finite(Complex z) {
  return std::isfinite(z.real()) && std::isfinite(z.imag());
}

}  // namespace kdvrh::detail
