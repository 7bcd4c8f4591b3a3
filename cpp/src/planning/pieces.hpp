// The jumps on each kind of piece, as far as they do not depend on (x, t).
#pragma once

#include "delta.hpp"

namespace kdvrh::detail {

/// A piece's extent and number of nodes. A whole gap is known by its index.
struct Stretch {
  PieceKind kind;
  Complex start, end;
  Index size;
  Index gap = 0;
};

/// A piece of the radiation's contour with its exponent, and that alone, in log_jump.
Piece lay_piece(const Problem& problem, const Stretch& stretch, double anchor, bool rooted = false);
/// The nodes of a stretch, relative to the anchor. Those of a `rooted` one are Chebyshev points in
/// the square root of the distance from its end.
Complexes node_offsets(const Stretch& stretch, double anchor, bool rooted = false);
/// The poles of a gap's basis.
Reals gap_poles(const GapData& gap, double accuracy, Index fewest);

/// Builds the pieces of one deformation at any resolution.
class PieceMaker {
 public:
  /// The problem must outlive it.
  PieceMaker(const Problem& problem, const Deformation& deformation, double accuracy);
  /// The same with a δ that was made for its factorization.
  PieceMaker(const Problem& problem, Deformation deformation, Delta delta);

  const Problem& problem() const { return problem_; }
  const Deformation& deformation() const { return deformation_; }
  const Delta& delta() const { return delta_; }

  Piece piece(const Stretch& stretch) const;
  /// Adds the piece for the solitons that are not hidden, if there are any.
  Plan plan(std::vector<Piece> pieces, double negligible, double truncation) const;

  /// log d off the radiation's contour, without the flips that the solver chooses.
  Complexes log_scalar(double anchor, const Complexes& offsets) const;
  /// A jump without its exponent, at points of one piece or under one lens.
  std::vector<JumpValue> slow_jump(Side side, double anchor, const Complexes& offsets) const;

 private:
  Complex log_d(double anchor, Complex offset) const;
  Piece straight(const Stretch& stretch) const;
  Piece whole_gap(const Stretch& stretch) const;
  Piece gap_panel(const Stretch& stretch) const;
  /// Fills them with the part of 2α that does not move, from places relative to `anchor`.
  void set_gap_nodes(const GapData& gap, double anchor, Piece& piece) const;
  Piece soliton_piece() const;

  const Problem& problem_;
  Deformation deformation_;
  Delta delta_;
  Reals flipped_;  // solitons under a left lens count as flipped for good
  Piece solitons_;
};

}  // namespace kdvrh::detail
