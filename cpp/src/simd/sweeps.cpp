// Carries solutions of -ψ'' - qψ = k²ψ across polynomial steps, for several k at once.
//
// On a step of width H put z = kH, e₋₁ = cos z and e_m = (2m+1)!! j_m(z)/z^m. The transfer matrix
// less the free one is a short series in the e_m whose coefficients do not depend on k. A scaled
// sweep multiplies every step by exp(iz), so nothing grows with Im k. Its state is (ψ, β) with
// β = ψ' + ikψ, which is 2ik times the reflected wave: a weak reflection is never the difference of
// large numbers, and nothing is divided by k.
#include "pack.hpp"

namespace kdvrh::detail::KDVRH_ISA {
namespace {

constexpr double kHuge = 1e60;  // a state is rescaled outside [1/kHuge, kHuge]
constexpr Size kStepsBetweenChecks = 4;
const auto kOne = [] { return ComplexPack{1, 0}; };

// What all steps of one width share. Where q = 0, a scaled step is ψ += drift·β and
// β = keep·β + turn·β; for a plain one, drift is sin z/k and turn is cos z - 1.
struct FreeStep {
  ComplexPack drift, turn;
  Pack keep;
  ComplexPack e[StepView::kMostTerms];
};

void start_scaled(ComplexPack z, FreeStep& step) {
  Pack sine, cosine;
  sine_and_cosine(z.re, sine, cosine);
  const Pack decay = exponential(-2 * z.im);
  const ComplexPack change{exponential_less_one(-2 * z.im) - 2 * decay * sine * sine,
                           2 * decay * sine * cosine};  // exp(2iz) - 1
  step.e[0] = kOne() + Pack(0.5) * change;
  step.e[1] = choose(size(z) < 1e-9, ComplexPack{1 - z.im, z.re},
                     change / ComplexPack{-2 * z.im, 2 * z.re});
  // Adding the change keeps rounding from piling up over many thin steps, but would lose a strongly
  // damped β.
  const Pack gentle = 0.5 < decay;
  step.keep = choose(gentle, 1, 0);
  step.turn = {choose(gentle, change.re, decay * (cosine - sine) * (cosine + sine)), change.im};
}

// A tiny imaginary part of k² keeps its relative accuracy here, so it can carry a derivative.
void start_plain(ComplexPack z, FreeStep& step) {
  Pack sine, cosine;
  sine_and_cosine(0.5 * z.re, sine, cosine);
  const Pack rise = exponential_less_one(0.5 * magnitude(z.im));
  const Pack sinh = choose(z.im < 0, -0.5, 0.5) * (rise + rise / (rise + 1));
  const Pack cosh = 1 + 0.5 * rise * (rise / (rise + 1));
  const ComplexPack half_sine{sine * cosh, cosine * sinh}, half_cosine{cosine * cosh, -sine * sinh};
  step.turn = Pack(-2) * (half_sine * half_sine);
  step.keep = 1;
  step.e[0] = kOne() + step.turn;
  const ComplexPack square = z * z;
  ComplexPack series = kOne();
  for (int n = 20; n > 0; n -= 2) series = kOne() - Pack(1.0 / (n * (n + 1))) * (square * series);
  step.e[1] = choose(1 < size(z), Pack(2) * (half_sine * half_cosine) / z, series);
}

// Extends e[0] and e[1] to e[m + 1] = e_m: upwards where that is stable, and else by Miller's rule.
void extend(ComplexPack z, int terms, ComplexPack* e) {
  if (terms <= 2) return;
  const Pack modulus = root(z.re * z.re + z.im * z.im), downwards = modulus < 1.5 * terms;
  const ComplexPack square = z * z;
  ComplexPack below[StepView::kMostTerms], factor = kOne();
  const bool any_downwards = largest(choose(downwards, 1, 0)) > 0;
  if (any_downwards) {
    // j_m is negligible from m = |z| + 8|z|^⅓ + 6 on, which this tangent bounds.
    const Pack tangent = choose(modulus < 8, 2.1 * modulus + 15, 1.5 * modulus + 20);
    const Pack start = choose(downwards, choose(tangent < terms + 3, terms + 3, tangent), 0);
    ComplexPack upper = kOne(), lower = kOne();
    for (int m = static_cast<int>(largest(start)); m > 0; --m) {
      const Pack begun = choose(start < m, 0, 1.0 / (4.0 * m * m - 1));
      const ComplexPack next = lower - (begun * square) * upper;
      upper = lower;
      lower = next;
      if (m > 2 && m <= terms) below[m - 1] = lower;
    }
    const Pack by_cosine = modulus * size(upper) < size(lower);
    factor = choose(by_cosine, e[0], e[1]) / choose(by_cosine, lower, upper);
  }
  if (smallest(choose(downwards, 1, 0)) > 0) {
    for (int m = 2; m < terms; ++m) e[m] = factor * below[m];
    return;
  }
  const ComplexPack inverse = kOne() / choose(downwards, kOne(), square);
  for (int m = 1; m < terms - 1; ++m) {
    e[m + 1] = (Pack(4.0 * m * m - 1) * inverse) * (e[m] - e[m - 1]);
    if (any_downwards) e[m + 1] = choose(downwards, factor * below[m + 1], e[m + 1]);
  }
}

// The solutions at one group of k.
class Solutions {
 public:
  Solutions(const Sweep& sweep, Size first) : sweep_(sweep), first_(first) {
    k_ = gather(sweep.k, 1, 0);
    for (Size j = 0; j < 2 * sweep.solutions; ++j) {
      state_[j] = gather(sweep.starts, 2 * sweep.solutions, j);
    }
    negative_ = choose(state_[0].re < 0, 1, 0);
  }

  void prepare(double width, int terms, FreeStep& step) const {
    const ComplexPack z = Pack(width) * k_;
    (sweep_.scaled ? start_scaled : start_plain)(z, step);
    step.drift = Pack(width) * step.e[1];
    extend(z, terms, step.e);
  }

  // Seen from the right, a step's matrix has its diagonal exchanged.
  void cross(const FreeStep& free, const double* series, Size terms) {
    ComplexPack excess[4] = {{0, 0}, {0, 0}, {0, 0}, {0, 0}};
    for (Size m = terms - 1; m >= 0; --m) {
      for (int j = 0; j < 4; ++j) excess[j] = excess[j] + Pack(series[4 * m + j]) * free.e[m];
    }
    const ComplexPack first = sweep_.mirrored ? excess[3] : excess[0];
    const ComplexPack last = sweep_.mirrored ? excess[0] : excess[3], ik{-k_.im, k_.re};
    for (ComplexPack* pair = state_; pair != state_ + 2 * sweep_.solutions; pair += 2) {
      const ComplexPack psi = pair[0], second = pair[1];
      if (sweep_.scaled) {
        const ComplexPack slope = second - ik * psi, more = first * psi + excess[1] * slope;
        pair[0] = psi + (free.drift * second + more);
        pair[1] = free.keep * second +
                  (free.turn * second + (excess[2] * psi + last * slope + ik * more));
      } else {
        pair[0] = psi + ((free.turn + first) * psi + (free.drift + excess[1]) * second);
        pair[1] = second + ((excess[2] - k_ * k_ * free.drift) * psi + (free.turn + last) * second);
      }
    }
    const Pack negative = choose(state_[0].re < 0, 1, 0);
    zeros_ = zeros_ + magnitude(negative - negative_);
    negative_ = negative;
  }

  void rescale() {
    Pack sum = 0;
    for (Size j = 0; j < 2 * sweep_.solutions; ++j) sum = sum + size(state_[j]);
    if (largest(sum) <= kHuge && smallest(sum) >= 1 / kHuge) return;
    double factors[kLanes], shifts[kLanes];
    sum.store(factors);
    for (Size i = 0; i < kLanes; ++i) {
      int shift = 0;
      if (factors[i] > kHuge || (factors[i] > 1e-300 && factors[i] < 1 / kHuge)) {
        std::frexp(factors[i], &shift);
      }
      factors[i] = std::ldexp(1.0, -shift);
      shifts[i] = shift;
    }
    for (Size j = 0; j < 2 * sweep_.solutions; ++j) state_[j] = Pack::load(factors) * state_[j];
    exponent_ = exponent_ + Pack::load(shifts);
  }

  void write(Size edge, Size edges) const {
    const Size entries = 2 * sweep_.solutions + 1;
    for (Size j = 0; j < entries; ++j) {
      double parts[2 * kLanes];
      (j + 1 < entries ? state_[j] : ComplexPack{exponent_, zeros_}).store(parts, kLanes);
      for (Size i = 0; i < kLanes && first_ + i < sweep_.points; ++i) {
        double* result = sweep_.results + 2 * (((first_ + i) * edges + edge) * entries + j);
        result[0] = parts[i];
        result[1] = parts[kLanes + i];
      }
    }
  }

 private:
  // Spare lanes repeat the last point.
  ComplexPack gather(const double* values, Size each, Size which) const {
    double parts[2 * kLanes];
    for (Size i = 0; i < kLanes; ++i) {
      const Size point = first_ + i < sweep_.points ? first_ + i : sweep_.points - 1;
      parts[i] = values[2 * (point * each + which)];
      parts[kLanes + i] = values[2 * (point * each + which) + 1];
    }
    return ComplexPack::load(parts, kLanes);
  }

  const Sweep& sweep_;
  Size first_;
  ComplexPack k_{}, state_[4]{};
  Pack exponent_ = 0, zeros_ = 0, negative_ = 0;
};

}  // namespace

void sweep(const StepView& steps, const Sweep& sweep) {
  FreeStep free[StepView::kSharedWidths + 1];  // the last one is for any other width
  const Size edges = sweep.every_edge ? steps.count + 1 : 1;
  for (Size first = 0; first < sweep.points; first += kLanes) {
    Solutions solutions(sweep, first);
    double ready[StepView::kSharedWidths + 1] = {};  // the width that each was prepared for
    if (sweep.every_edge) solutions.write(sweep.mirrored ? steps.count : 0, edges);
    for (Size done = 0; done < steps.count; ++done) {
      const Size i = sweep.mirrored ? steps.count - 1 - done : done;
      const int slot = steps.shared[i] < 0 ? StepView::kSharedWidths : steps.shared[i];
      if (ready[slot] != steps.widths[i])
        solutions.prepare(steps.widths[i], steps.terms[i], free[slot]);
      ready[slot] = steps.widths[i];
      solutions.cross(free[slot], steps.series + 4 * steps.offsets[i],
                      steps.offsets[i + 1] - steps.offsets[i]);
      if (done % kStepsBetweenChecks == 0) solutions.rescale();
      if (sweep.every_edge) solutions.write(sweep.mirrored ? i : i + 1, edges);
    }
    if (!sweep.every_edge) solutions.write(0, 1);
  }
}

}  // namespace kdvrh::detail::KDVRH_ISA
