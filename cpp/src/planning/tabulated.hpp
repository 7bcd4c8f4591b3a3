// A reflection coefficient that is held as Taylor series on a chain of discs.
#pragma once

#include "panels.hpp"
#include "reflection.hpp"

namespace kdvrh::detail {

/// The series of each disc follow one another, and so do the constants of the saved format.
struct TaylorDiscs {
  Reals centres, radii;
  Complexes rho, log_tau;
  Reals rho_error, log_tau_error;
  bool vanishes;     // whether τ does at zero
  double stride;     // of a radius, from one centre to the next
  double ceiling;    // of a radius
  double near_zero;  // radii within which, if τ vanishes, a disc holds log(τ/k²)
};

class Tabulated final : public Reflection {
 public:
  explicit Tabulated(TaylorDiscs discs);

  Complexes log_outer(double anchor, const Complexes& offsets) const override;
  std::vector<JumpValue> log_jump(double anchor, const Complexes& offsets,
                                  Side side) const override;
  Bound log_bound(Complex k, double log_envelope, Side side) const override;
  bool bound_can_fail() const override { return false; }
  double ceiling(double position) const override;

  /// For Re k ≥ 0; both are zero past the last disc.
  Complex rho(Complex k) const { return sum(discs_.rho, k); }
  Complex log_tau(Complex k) const;

 private:
  Index locate(double position) const;
  Complex sum(const Complexes& series, Complex k) const;
  Complex outer_at(Complex k) const;

  TaylorDiscs discs_;
  Index terms_;
  double end_;
  Reals borders_;
  std::array<Reals, 2> log_tops_;  // of |ρ| at each disc's floor and at its ceiling
  Panels outer_;
};

}  // namespace kdvrh::detail
