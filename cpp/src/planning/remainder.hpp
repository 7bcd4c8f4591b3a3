// What lies beyond a cut in the profile adds to the jump of the part before it.
//
// Seen from one side, ρ - ρ_near = ρ_far T T_near / T_far. Behind a barrier that is far below the
// rounding of ρ, and yet it holds every resonance of the well in which the cut lies.
#pragma once

#include <memory>
#include <utility>

#include "reflection.hpp"

namespace kdvrh::detail {

class Remainder final : public Reflection {
 public:
  using Source = std::shared_ptr<const Reflection>;

  /// All three have the poles `kappa` divided out of T.
  Remainder(Source whole, Source near, Source far, Reals kappa)
      : whole_(std::move(whole)),
        near_(std::move(near)),
        far_(std::move(far)),
        kappa_(std::move(kappa)) {}

  Complexes log_outer(double anchor, const Complexes& offsets) const override {
    return whole_->log_outer(anchor, offsets);
  }
  /// Off the real axis, and for the side on which the near part lies.
  std::vector<JumpValue> log_jump(double anchor, const Complexes& offsets,
                                  Side side) const override;
  Bound log_bound(Complex k, double log_envelope, Side side) const override {
    return whole_->log_bound(k, log_envelope, side);
  }

 private:
  Source whole_, near_, far_;
  Reals kappa_;
};

}  // namespace kdvrh::detail
