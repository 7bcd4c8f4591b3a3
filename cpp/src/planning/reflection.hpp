// What the planner's loops ask of a reflection coefficient, in and near the first quadrant of k.
#pragma once

#include "numerics.hpp"
#include "scattering/steps.hpp"

namespace kdvrh::detail {

struct JumpValue {
  Complex log_jump;   // log ρ, or on the left log(-ρ(-k) T_outer²/τ)
  double noise = 0;   // the relative error of that
  Complex log_outer;  // only on the real axis
};

/// The logarithms of about the size of a jump and of its noise.
struct Bound {
  double size, noise;
};

/// ρ in the coordinate x - centre. Points are k = anchor + offset.
class Reflection {
 public:
  virtual ~Reflection() = default;

  /// log T up to 2πi, with the Blaschke product of its poles divided out.
  virtual Complexes log_outer(double anchor, const Complexes& offsets) const = 0;
  virtual std::vector<JumpValue> log_jump(double anchor, const Complexes& offsets,
                                          Side side) const = 0;
  /// A cheap estimate at k, given the logarithm of the envelope of ρ at its real part.
  virtual Bound log_bound(Complex k, double log_envelope, Side side) const = 0;
  /// Whether that estimate can be far too small, and so needs checking.
  virtual bool bound_can_fail() const { return true; }
  /// The height up to which a jump may be asked for.
  virtual double ceiling(double /*position*/) const { return kInfinite; }
  /// Real k between which a lens's best height may change abruptly.
  virtual Reals landmarks(Side /*side*/) const { return {}; }
};

/// Bounds on |ρ| along the real axis, and what they imply for cutting it off.
class Envelope {
 public:
  /// At ascending k: a bound from there onwards, and one around there.
  Envelope(Reals k, const Reals& bound, const Reals& local);

  const Reals& k() const { return k_; }
  const Reals& log_local() const { return log_local_; }
  double log_bound(double k) const { return interpolate(k, k_, log_bound_); }
  /// A bound on the change of q when ρ is cut off at k.
  double truncation_error(double k) const { return interpolate(k, k_, truncations_); }
  /// The k beyond which ρ changes q by less than `error`.
  double cutoff(double error) const;

 private:
  Reals k_, log_bound_, log_local_, truncations_;
};

}  // namespace kdvrh::detail
