// One contour for many tiles of the dispersive tail.
//
// At late times the contour is a small cross about the stationary point, and neighbouring tiles
// differ only in where that is. So one tile's pieces are moved to each other's k₀, scaled like the
// width of the saddle, and their jumps are interpolated from a few that were computed.
#pragma once

#include "refinement.hpp"
#include "tiling.hpp"

namespace kdvrh::detail {

class Slide {
 public:
  /// The contours that are computed. A jump needs 9 to 14 terms across an octave of k₀.
  static constexpr Index kMembers = 16;

  /// Moves the plan of `model`, which is for one of the cell's equal parts, across the cell.
  /// Returns null if it cannot be moved, or if its jumps vary too much on the way.
  static std::shared_ptr<Slide> make(std::shared_ptr<const Problem> problem, const Tiling& tiling,
                                     const Cell& cell, const Resolved& model, const Cell& own,
                                     double truncation);

  /// Any thread may call this.
  std::shared_ptr<Prepared> prepare(const Cell& tile) const;
  std::size_t bytes() const { return sizeof(Complex) * members_.size() * members_[0].size(); }

 private:
  /// What is interpolated: for each node its slow jump, its noise, and the diagonal.
  using Values = Complexes;

  double place(const Cell& tile) const;
  Stretch moved(const Stretch& stretch, double anchor) const;
  Values compute(const Resolved& model, double anchor) const;
  /// The weights of the members at a place in [-1, 1].
  Reals weights(double place) const;
  bool converges(const Resolved& model);

  std::shared_ptr<const Problem> problem_;
  double log_low_ = 0, log_high_ = 0;  // of |reach|
  double model_anchor_ = 0, model_saddle_ = 0;
  Plan plan_;
  std::vector<Stretch> stretches_;
  bool ill_conditioned_ = false;
  Reals saddles_, errors_;
  std::vector<Values> members_;
};

}  // namespace kdvrh::detail
