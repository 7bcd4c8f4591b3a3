// The scalar δ = exp C[-h], which lets the lenses open. But for a shield, h is -χ log τ.
//
// Where χ is 1 the integral is not taken along the real axis. Since τ(k) = T(k) T(-k), it equals
// one of log T along an arch from the imaginary axis down to the step of χ. The arch avoids the
// logarithm at zero and every oscillation of τ. Under it, δ gains the factor T.
#pragma once

#include "deformation.hpp"
#include "panels.hpp"
#include "problem.hpp"

namespace kdvrh::detail {

class Delta {
 public:
  Delta(const Problem& problem, Factorization factorization, double accuracy);

  const Factorization& factorization() const { return factorization_; }
  /// log δ at k = anchor + offset, less the log T that it holds on the left side. On the real axis
  /// it is the mean of the two boundary values.
  Complex operator()(double anchor, Complex offset) const;
  /// Whether δ holds the factor T at k, in the closed first quadrant.
  bool on_left(Complex k) const;
  /// On the real axis.
  double chi(double anchor, double offset) const;
  /// On the real axis: h + χ log τ.
  double shield(double anchor, double offset) const;
  double error() const { return error_; }

 private:
  /// The share of the side before a step, from 1 down to 0.
  double share_before(const Step& step, double anchor, double offset) const;
  double shield(const Screen& screen, double anchor, double offset) const;

  void add_step(const RadiationData& radiation, const Step& step, double accuracy);
  void add_screen(const Screen& screen, double accuracy);

  Factorization factorization_;
  const Reals* profile_ = nullptr;
  std::vector<Panels> panels_;  // of each step
  Panels screens_, rooted_;     // the second holds the end of a screen at a threshold
  double threshold_ = 0;
  double error_ = 0;
};

}  // namespace kdvrh::detail
