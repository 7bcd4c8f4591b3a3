// A plan: all of the folded Riemann-Hilbert problem that holds for a whole tile of (x, t).
#pragma once

#include <vector>

#include "kdvrh/chebyshev.hpp"

namespace kdvrh::detail {

inline constexpr Index kMostNodes = 8192;
/// Of those, the gaps' and the solitons', whose matrix takes 32 n² bytes for n nodes.
inline constexpr Index kMostDenseNodes = 4096;

struct NodeCount {
  Index count, limit;

  /// Those of the gaps and the solitons if they are too many, and else all.
  static NodeCount of(Index all, Index dense) {
    return dense > kMostDenseNodes ? NodeCount{dense, kMostDenseNodes} : NodeCount{all, kMostNodes};
  }
  bool too_many() const { return count > limit; }
};

/// Only a smaller jump is a perturbation, whose effect its size and weight can foretell.
inline constexpr double kSmallJump = 1e-4;

enum class PieceKind { kRightLens, kLeftLens, kRealSegment, kGap, kGapPanel, kSolitons };

/// The jump at a node is exp(log_jump ± 2iΘ), with the minus sign on a left lens, and
/// Θ = (x - origin)(p_common + p) + t (w_common + w).
///
/// For a soliton that is E, and on a gap it is exp(2iα). Since that has modulus one, the real part
/// of a gap's log_jump is free, and holds the phase at the probe.
struct Node {
  Complex log_jump, p, w;
  double origin = 0;
  /// The relative error of the jump is noise + |x - origin| x_noise + |t| t_noise.
  double noise = 0, x_noise = 0, t_noise = 0;
};

/// One piece of contour, or all the solitons.
struct Piece {
  PieceKind kind = PieceKind::kRightLens;
  double anchor = 0;
  Complex start, end;  // relative to the anchor
  double p_common = 0, w_common = 0;
  std::vector<Node> nodes;

  std::vector<double> poles;     // of a gap's basis
  std::vector<double> kappa;     // of the solitons
  std::vector<double> v11, v22;  // the diagonal of a real segment's jump
  /// Whether a gap panel's density has a square root at that end. A real segment that ends at a
  /// step's threshold has fourth roots there.
  bool root_at_start = false, root_at_end = false;
  /// Whether a gap panel's probes lie between its nodes. In older plan files they are the nodes.
  bool staggered = true;

  Index size() const { return static_cast<Index>(nodes.size()); }
};

struct Plan {
  std::vector<Piece> pieces;
  double p_residue = 0;   // p₁, the coefficient of 1/k in p
  double gap_trace = 0;   // Σ(a² - b²)
  double negligible = 0;  // a node that can change q by less than this is left out
  double truncation = 0;  // the effect on q of the contour that was cut off, where |Ψ| is 1
};

inline bool is_gap(PieceKind kind) {
  return kind == PieceKind::kGap || kind == PieceKind::kGapPanel;
}

/// Whether a piece carries the radiation, with two real unknowns at each node.
inline bool is_paired(PieceKind kind) {
  return !is_gap(kind) && kind != PieceKind::kSolitons;
}

inline bool on_axis(PieceKind kind) {
  return is_gap(kind) || kind == PieceKind::kRealSegment;
}

/// +1 where Ψ₁ jumps, and -1 where Ψ₂ does.
inline double side(PieceKind kind) {
  return kind == PieceKind::kLeftLens ? -1 : 1;
}

/// Throws std::invalid_argument if the sizes disagree or are beyond the limits.
void validate(const Plan& plan);

}  // namespace kdvrh::detail
