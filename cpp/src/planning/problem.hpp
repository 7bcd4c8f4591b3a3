// The data of one solution's Riemann-Hilbert problem, and its exponent Θ.
#pragma once

#include <array>
#include <memory>

#include "gap_transform.hpp"
#include "reflection.hpp"

namespace kdvrh::detail {

/// c = 2κ exp(log_ratio + 2κ·origin).
struct SolitonData {
  double kappa, origin, log_ratio, kappa_error, log_error;
};

struct GapData {
  double lower, upper, phase;
  double below, above;  // the distances to the next singularities
  double p, w;          // the real parts on it
  double noise, x_noise, t_noise;
};

struct RadiationData {
  std::shared_ptr<const Reflection> source;
  std::shared_ptr<const Envelope> envelope;
  double centre, width, extent, amplitude;
  double uncentred;  // the part of the centre that ρ still holds in p - k
  Reals poles;       // the κ of the poles of ρ
  /// The κ of every pole and soliton, of which a lens may pass above the lowest `passable`.
  Reals obstacles;
  Index passable;
  bool branches_at_zero;   // whether ρ has a singularity there
  double threshold;        // the k below which a step reflects everything, or zero
  Side low = Side::kLeft;  // the side of its lower level
  double most_nodes = 0;   // that the contour's oscillation may need, if they meet the tolerance
};

/// Θ/i = (x - centre)(anchor + p) + t (4 anchor³ + w) + fixed, at k = anchor + offset.
struct Exponent {
  Complex p, w, fixed;

  /// Θ/i less the anchor's part, with x from the centre.
  Complex at(double x, double t) const { return x * p + t * w + fixed; }
};

/// A tile's corners in order around it, with x from the radiation's centre.
struct Corners {
  std::array<double, 4> x, t;
};

struct Problem {
  std::vector<SolitonData> solitons;
  std::vector<GapData> gaps;
  /// Null without gaps, and for a background alone.
  std::shared_ptr<const GapTransform> transform;
  double p_residue = 0, amplitude = 0;
  RadiationData radiation{};  // its source is null if there is none

  Reals kappa(Index first, Index last) const;
  Exponent exponent(double anchor, Complex offset) const;
  /// The k-derivatives of Θ's parts in a band; in a gap, huge values of like sign.
  std::array<double, 3> slopes(double k) const;
  /// The start and the speed of the x - centre at which the stationary point reaches zero.
  std::array<double, 2> front() const;
  /// k₀ at (x - centre, t), or zero where there is none.
  double stationary_point(double x, double t) const;
};

}  // namespace kdvrh::detail
