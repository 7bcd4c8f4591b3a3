// How much of a density's last coefficient reaches q. The estimate and the planner both use this.
#pragma once

#include <algorithm>

#include "kdvrh/chebyshev.hpp"

namespace kdvrh::detail {

/// For a piece of `size` nodes. `share` is the last coefficient over the whole density, and `fall`
/// is it over the coefficient at four fifths of its degree. Each factor keeps a wide margin to the
/// errors that were measured.
inline double aliasing_factor(Index size, double share, double fall) {
  // Against a smooth Ψ, a neglected T_n integrates to about 1/n² of its size.
  constexpr double kSmooth = 12;
  // Ψ itself is as unresolved as the density, which gives a quadratic part.
  constexpr double kQuadratic = 20;
  // The term of twice the last degree is integrated as if it were a constant. If the coefficients
  // go on falling like a power, it is the last one times the cube of the fall.
  constexpr double kSlowDecay = 2;
  constexpr double kUnresolved = 3;
  fall = std::min(fall, 1.0);
  return std::min(kUnresolved, kSmooth / static_cast<double>(size * size) + kQuadratic * share +
                                   kSlowDecay * fall * fall * fall);
}

}  // namespace kdvrh::detail
