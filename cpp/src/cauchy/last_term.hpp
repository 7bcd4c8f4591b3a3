// ψ(z) = ∫ T_n(x)/(x - z) dx over (-1, 1): what a Cauchy transform adds to plain quadrature.
#pragma once

#include <cmath>

#include "simd/kernels.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::detail {

/// The closed form of ψ loses a factor |J|^-n. This is the logarithm of the loss that is accepted.
inline constexpr double kNearGrowth = 3.0;
inline constexpr double kSeriesDepth = 37.0;  // e-folds down to rounding

/// The Joukowski variable J of z, with |J| = exp(-decay).
struct Joukowski {
  Complex value;
  double decay;

  Joukowski(Complex plus_one, Complex minus_one) {
    const Complex z = (plus_one + minus_one) / 2.0;
    Complex root = square_root(times(plus_one, minus_one));
    if (root.real() * z.real() + root.imag() * z.imag() < 0) root = -root;
    value = inverse(z + root);
    decay = 0.5 * std::log(squared(z + root));
  }
};

/// ψ to `depth` e-folds, from 1/(x - z) = -4J/(1 - J²) Σ' J^m T_m(x).
inline Complex last_term_transform(Index n, const Joukowski& joukowski, double depth) {
  const Complex square = times(joukowski.value, joukowski.value);
  double sum[2];
  best_kernels().last_term_series(n, square.real(), square.imag(),
                                  static_cast<Index>(depth / (2 * joukowski.decay)) + 2, sum);
  return -4.0 * times(times({sum[0], sum[1]}, n % 2 == 0 ? joukowski.value : square),
                      inverse(1.0 - square));
}

}  // namespace kdvrh::detail
