#include "remainder.hpp"

namespace kdvrh::detail {

std::vector<JumpValue> Remainder::log_jump(double anchor, const Complexes& offsets,
                                           Side side) const {
  std::vector<JumpValue> values = far_->log_jump(anchor, offsets, side);
  const Complexes whole = whole_->log_outer(anchor, offsets),
                  near = near_->log_outer(anchor, offsets), far = far_->log_outer(anchor, offsets);
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    values[i].log_jump += whole[i] + near[i] - far[i] + log_blaschke(kappa_, anchor + offsets[i]);
    values[i].noise += kEpsilon * (modulus(whole[i]) + modulus(near[i]) + modulus(far[i]));
  }
  return values;
}

}  // namespace kdvrh::detail
