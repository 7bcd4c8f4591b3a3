// The reflection coefficient of a profile that ends at zero on one side and at -c² on the other.
//
// On the low side the waves are √(k/λ) exp(±iλx), with λ² = k² - c². With that factor every
// relation between a, b and τ is the usual one for k > c. Below c, nothing is transmitted.
#pragma once

#include "scattered.hpp"

namespace kdvrh::detail {

class StepScattered final : public Scattered {
 public:
  StepScattered(ScatteredProfile profile, double threshold, Side low)
      : Scattered(std::move(profile)), threshold_(threshold), low_(low) {}

  /// On the real axis below c, the low side has no jump of its own. It is given the one that the
  /// other side's implies.
  std::vector<JumpValue> log_jump(double anchor, const Complexes& offsets,
                                  Side side) const override;
  Complex wavenumber(double anchor, Complex offset, Side side) const override;
  std::shared_ptr<Scattered> part(Side side, Index edge, double place) const override;

 private:
  std::vector<Coefficients> coefficients(double anchor, const Complexes& offsets,
                                         Side side) const override;

  double threshold_;
  Side low_;
};

}  // namespace kdvrh::detail
