// A plan: everything about the folded Riemann-Hilbert problem that holds for a whole tile of (x,
// t).
#pragma once

#include <Eigen/Core>
#include <vector>

#include "kdvrh/chebyshev.hpp"

namespace kdvrh::detail {

/// The static matrix of a plan takes 32 n² bytes for n nodes.
inline constexpr Index kMostNodes = 4096;

enum class PieceKind { kRightLens, kLeftLens, kRealSegment, kGap, kGapPanel, kSolitons };

/// One piece of contour, or all the solitons.
///
/// At a node the jump is exp(log_jump ± 2iΘ), with Θ = (x - origin)(p_common + p) + t (w_common +
/// w) and the minus sign on a left lens. For a soliton that is E, and on a gap it is exp(2iα).
/// Since that has modulus one, the real part of a gap's log_jump is free, and holds the phase at
/// the probe.
struct Piece {
  PieceKind kind = PieceKind::kRightLens;
  double anchor = 0;
  Complex start, end;  // relative to the anchor
  /// A gap's poles; the solitons' κ; a gap panel's exponents at its ends; a real segment's V11,
  /// then V22.
  std::vector<double> shape;
  double p_common = 0, w_common = 0;
  Eigen::VectorXcd log_jump, p, w;
  Eigen::VectorXd origin;
  /// The relative error of the jump is noise + |x - origin| x_noise + |t| t_noise.
  Eigen::VectorXd noise, x_noise, t_noise;

  Index size() const { return log_jump.size(); }
};

struct Plan {
  std::vector<Piece> pieces;
  double p_residue = 0;   // p₁, the coefficient of 1/k in p
  double gap_trace = 0;   // Σ(a² - b²)
  double negligible = 0;  // a node that can change q by less than this is left out
  double truncation = 0;  // the effect on q of the contour that was cut off, where |Ψ| is 1
};

/// Throws std::invalid_argument if the sizes disagree or are beyond the limits.
void validate(const Plan& plan);

}  // namespace kdvrh::detail
