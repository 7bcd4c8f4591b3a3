// Derivatives of q, from the densities of one solve.
//
// The Lax pair gives the Taylor series of q in x, and the equation turns that into one in t. By
// Bernstein's inequality, an error with no wavenumber above K grows at most K times in each
// x-derivative. So a derivative is divided by such factors, and is then judged exactly as q is.
#pragma once

#include "point_solver.hpp"

namespace kdvrh::detail {

/// The waves that a solution holds.
struct Bandwidth {
  double wavenumber = 1;  // K, which sets the tolerance of a derivative
  double ceiling = 0;     // rough radiation holds shorter waves too, up to this wavenumber
  double centre = 0;      // from which they set out
};

class Derivative {
 public:
  /// In x and in t alike, since the two trade places for a gauge.
  static constexpr int kMostOrder = 3;
  static constexpr int kMostDepth = 4 * kMostOrder;

  /// q itself.
  Derivative() = default;
  /// The t-derivative is taken at a fixed x + speed·t.
  Derivative(int dx, int dt, const Bandwidth& band, double speed);

  /// Whether it is more than q itself.
  explicit operator bool() const { return depth() > 0; }
  int dx() const { return dx_; }
  int dt() const { return dt_; }
  /// The highest x-derivative that it holds, once the equation has replaced those in t.
  int depth() const { return dx_ + 3 * dt_; }
  double wavenumber() const { return band_.wavenumber; }
  /// The highest frequency of a wave below that wavenumber.
  double frequency() const { return frequency_; }
  /// What it is divided by.
  double scale() const;

  // These two turn a series of unit²·q into one of unit² times the scaled derivative, in place.
  // Terms that are no longer known become zero.

  /// For a series in x/unit, of at most LaxView::kOrder + 1 terms.
  void convert_row(double* series, Index terms, double unit) const;
  /// For the series in t/unit³ that the kernels have left in `lax`; the result goes to `series`.
  void convert_column(const LaxView& lax, double unit, double* series) const;

  /// Turns the result of a solver's last solve, at (x, t), into that of the scaled derivative.
  void convert(const PointSolver& solver, const Collocation& system, double x, double t,
               PointResult& result) const;

 private:
  /// What the waves above K that the plan cut off add to the error at (x, t).
  double dropped(const Plan& plan, double x, double t) const;

  int dx_ = 0, dt_ = 0;
  Bandwidth band_;
  double speed_ = 0, frequency_ = 1;
};

}  // namespace kdvrh::detail
