// The reflection coefficient of a profile, evaluated from its Jost solutions.
#pragma once

#include <array>
#include <memory>

#include "reflection.hpp"

namespace kdvrh::detail {

inline Complexes absolute(double anchor, Complexes offsets) {
  for (Complex& each : offsets) each += anchor;
  return offsets;
}

/// One way to end a side of a profile, which holds from `wavenumber` on.
struct Ending {
  double wavenumber, end;
  std::shared_ptr<const Steps> steps;
  Reals masses;  // of |q| about each place
};

struct ScatteredProfile {
  Reals kappa, places;
  double extent;
  double mass;   // ∫|q| of whatever the sweep crosses
  double noise;  // of a or b, relative to the terms that make them up
  double error;  // of the profile's fit
  /// For the left side and then the right: |q| just inside the end, with the fit's error.
  std::array<double, 2> roughness;
  std::array<std::vector<Ending>, 2> endings;  // the whole tail comes first
};

class Scattered : public Reflection {
 public:
  /// Coefficients, and the distance at which b was read off.
  struct Reading : Coefficients {
    double end;
  };

  explicit Scattered(ScatteredProfile profile);

  Complexes log_outer(double anchor, const Complexes& offsets) const override;
  std::vector<JumpValue> log_jump(double anchor, const Complexes& offsets,
                                  Side side) const override;
  Bound log_bound(Complex k, double log_envelope, Side side) const override;

  /// Each tail is cut off as early as k allows.
  std::vector<Reading> read(double anchor, const Complexes& offsets, Side side) const;
  /// The wavenumber in x of the waves that are scattered to that side.
  virtual Complex wavenumber(double anchor, Complex offset, Side /*side*/) const {
    return anchor + offset;
  }
  /// The logarithm of b's noise, where it is read off.
  double log_noise(Complex k, Complex wavenumber, Side side) const;
  /// log(∫|q| exp(±2hy) dy / ∫|q| dy) at h = `decay`, less its final slope.
  double shortfall(double decay, Side side, Index ending = 0) const;
  /// The profile on one side of an edge of its steps, which is at `place`, and zero on the other.
  /// It keeps the whole's `kappa`, and is for values alone, not for bounds.
  virtual std::shared_ptr<Scattered> part(Side side, Index edge, double place) const;
  const Reals& kappa() const { return profile_.kappa; }

 protected:
  ScatteredProfile cut(Side side, Index edge, double place) const;
  /// Of the whole profile.
  virtual std::vector<Coefficients> coefficients(double anchor, const Complexes& offsets,
                                                 Side side) const;
  /// The same where only a is wanted.
  virtual std::vector<Coefficients> transmitted(double anchor, const Complexes& offsets) const {
    return coefficients(anchor, offsets, Side::kRight);
  }
  /// The logarithm of b's noise over that of a value read off at the profile's end.
  virtual double log_relief(Complex /*k*/, Complex /*wavenumber*/, Side /*side*/) const {
    return 0;
  }
  virtual Complex outer_from(Complex k, const Coefficients& found) const;
  static std::size_t index(Side side) { return side == Side::kRight ? 1 : 0; }

  ScatteredProfile profile_;

 private:
  struct Growth {
    Reals decays, shortfalls;
  };

  Index choose_ending(Complex k, Side side) const;
  Complex mean_around(Complex k) const;

  std::array<std::vector<Growth>, 2> growths_;
};

}  // namespace kdvrh::detail
