// Plans made by hand, whose q has a closed form.
#pragma once

#include <cmath>

#include "kdv/plan.hpp"
#include "kdvrh/cauchy.hpp"

namespace plans {

using kdvrh::Complex;
using kdvrh::Index;
using kdvrh::detail::Node;
using kdvrh::detail::Piece;
using kdvrh::detail::PieceKind;
using kdvrh::detail::Plan;

inline constexpr Complex kI(0, 1);

/// A node with the free exponent, and no noise.
inline Node free_node(Complex k, Complex log_jump) {
  return {log_jump, k, 4.0 * k * k * k};
}

/// The solitons of 6 sech²x, whose norming constants are 6 and 12.
inline Plan two_solitons() {
  Piece piece;
  piece.kind = PieceKind::kSolitons;
  piece.kappa = {1, 2};
  for (const double kappa : piece.kappa)
    piece.nodes.push_back(free_node(kappa * kI, std::log(3.0)));
  return {{piece}};
}

/// The same solitons as a right lens that passes under poles with the residues -ic.
inline Plan lens_under_poles(Index pieces, Index size) {
  Plan plan;
  const Complex start = 0.2 * kI, step = Complex(9, 8) / static_cast<double>(pieces);
  for (Index j = 0; j < pieces; ++j) {
    Piece& piece = plan.pieces.emplace_back();
    piece.start = start + step * double(j);
    piece.end = start + step * double(j + 1);
    const kdvrh::Segment segment(piece.start, piece.end, size);
    for (Index i = 0; i < size; ++i) {
      const Complex k = segment.node(i);
      piece.nodes.push_back(
          free_node(k, std::log(-6.0 * kI / (k - kI) - 12.0 * kI / (k - 2.0 * kI))));
    }
  }
  return plan;
}

inline double two_soliton_formula(double x, double t) {
  const double below = 3 * std::cosh(x - 28 * t) + std::cosh(3 * x - 36 * t);
  return 12 * (3 + 4 * std::cosh(2 * x - 8 * t) + std::cosh(4 * x - 64 * t)) / (below * below);
}

}  // namespace plans
