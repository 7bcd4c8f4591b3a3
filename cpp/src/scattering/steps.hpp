// A profile as a row of steps, each with the series of its transfer matrix.
#pragma once

#include <memory>
#include <vector>

#include "kdvrh/chebyshev.hpp"
#include "simd/kernels.hpp"

namespace kdvrh::detail {

/// Which way a wave is reflected, or which triangular factor of the jump a lens carries.
enum class Side { kLeft = -1, kRight = 1 };

inline double sign(Side side) {
  return static_cast<double>(static_cast<int>(side));
}

inline Side side_of(int sign) {
  return sign > 0 ? Side::kRight : Side::kLeft;
}

inline Side opposite(Side side) {
  return side == Side::kLeft ? Side::kRight : Side::kLeft;
}

/// a(k), and b(±k) exp(±2ik·end) for the profile's end on that side. Both are over exp(log_scale).
struct Coefficients {
  Complex a, b;
  double log_scale = 0;
  double log_source = 0;  // of the size of the wave whose rounding they hold
};

/// It is read-only, so threads may share it.
class Steps {
 public:
  /// Step i has terms[i] of the rows of four in `series`. Throws std::invalid_argument.
  Steps(std::vector<double> series, const std::vector<Index>& terms, std::vector<double> widths);

  Index size() const { return view_.count; }
  /// The steps on one side of an edge inside them, which share their tables with these.
  Steps part(Side side, Index edge) const;
  void sweep(const Sweep& sweep) const;
  /// Carries ψ = 1 and its outward part, from `entries` or zero, to the end on that side. Returns
  /// three values for each k: those two, and their binary exponent.
  std::vector<Complex> cross(const std::vector<Complex>& k, Side side,
                             const std::vector<Complex>& entries = {}) const;
  /// For Im k ≥ 0 and k ≠ 0.
  std::vector<Coefficients> coefficients(const std::vector<Complex>& k, Side side) const;

 private:
  struct Tables;

  std::shared_ptr<const Tables> tables_;
  StepView view_{};
};

}  // namespace kdvrh::detail
