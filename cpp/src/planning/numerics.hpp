// Small tools that the stages of planning share.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {

using Reals = std::vector<double>;
using Complexes = std::vector<Complex>;

inline constexpr double kInfinite = std::numeric_limits<double>::infinity();
inline constexpr double kTiny = 1e-300;  // stands in for zero under a logarithm

template <class Vector>
Index length(const Vector& values) {
  return static_cast<Index>(values.size());
}

/// The number of entries of an ascending list that are at most `value`.
inline Index count_up_to(const Reals& list, double value) {
  return std::upper_bound(list.begin(), list.end(), value) - list.begin();
}

/// Linear between the points, and constant beyond them.
inline double interpolate(double x, const Reals& places, const Reals& values) {
  const Index after = count_up_to(places, x);
  if (after == 0 || after == length(places)) return after == 0 ? values.front() : values.back();
  const double share = (x - places[after - 1]) / (places[after] - places[after - 1]);
  return values[after - 1] + share * (values[after] - values[after - 1]);
}

/// `angle` plus the multiple of `period` that brings it nearest to `near`.
inline double unwrapped(double angle, double near, double period = 2 * kPi) {
  return angle - period * std::round((angle - near) / period);
}

/// A Chebyshev series at s, by Clenshaw's recurrence.
template <class Number>
Number chebyshev_value(const std::vector<Number>& series, Number s) {
  Number current = 0, previous = 0;
  for (auto term = series.rbegin(); term != series.rend(); ++term) {
    previous = std::exchange(current, (*term - previous) + 2.0 * s * current);
  }
  return current - s * previous;
}

/// The logarithm of Π (k + iκ)/(k - iκ), up to 2πi.
Complex log_blaschke(const Reals& kappa, Complex k);
/// Its real part.
double log_blaschke_modulus(const Reals& kappa, Complex k);

/// The Chebyshev points of the first kind on (0, 1), ascending. They last as long as the thread.
const Reals& unit_nodes(Index size);

/// The largest Chebyshev coefficient from each degree on, over rows of `size` values at those
/// points. The size is a multiple of 8, up to kLargestSample.
Reals coefficient_bounds(const Complexes& rows, Index size);
inline constexpr Index kLargestSample = 208;

}  // namespace kdvrh::detail
