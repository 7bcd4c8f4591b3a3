// Minimises the residuals of two right-hand sides over one growing space, in single precision.
//
// This is flexible block GMRES in its "simpler" form: the images of the trial vectors are kept
// orthonormal, so the space still serves after new right-hand sides are given. A pair of vectors is
// one after the other.
#pragma once

#include <array>

#include "kdvrh/chebyshev.hpp"
#include "simd/kernels.hpp"
#include "support/buffer.hpp"

namespace kdvrh::detail {

class LeastResidual {
 public:
  /// Empties the space, for vectors of whole strips.
  void clear(Index length);
  /// Where the next pair of right-hand sides goes, before restart().
  float* right_sides() { return residuals_.data(); }
  void restart();
  const std::array<float, 2>& norms() const { return norms_; }

  /// A pair to precondition, where it must be overwritten by the pair of trial vectors.
  float* next_trials();
  /// Where the matrix times those goes, before advance().
  float* next_images() { return images_.data() + size_ * length_; }
  /// Returns false if the space could not grow.
  bool advance();
  /// Writes the pair that gives the present residuals.
  void solutions(float* pair);

 private:
  /// Takes the images from `first` on out of the residuals.
  void reduce(Index first);
  /// Moves the two new images into the space, if there is enough of them outside.
  void grow();
  /// Records an image's parts along those that were `known`, along its sibling, and outside.
  void admit(const float* overlaps, Index known, float sibling, float norm);

  Index length_ = 0, size_ = 0;
  bool stalled_ = false;
  Gram gram_{};  // of the residuals
  std::array<float, 2> norms_{};
  Buffer<float> trials_, images_, residuals_, triangle_;  // the triangle is packed by columns
  Buffer<float> weights_;  // of the images: for each, that in one right-hand side and the other
  Buffer<float> scratch_;
};

}  // namespace kdvrh::detail
