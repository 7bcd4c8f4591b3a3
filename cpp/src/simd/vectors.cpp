// Loops over whole vectors: exponentials, moduli, and sums of poles and of powers.
#include "pack.hpp"

namespace kdvrh::detail::KDVRH_ISA {
namespace {

inline ComplexPack pole_term(const PoleView& poles, Size i, double z_re, double z_im) {
  const Pack re = Pack::load(poles.place_re + i) - z_re, im = Pack::load(poles.place_im + i) - z_im;
  const ComplexPack weight{Pack::load(poles.weight_re + i), Pack::load(poles.weight_im + i)};
  return (1 / (re * re + im * im)) * (weight * ComplexPack{re, -im});
}

}  // namespace

void exponentiate(double* values, Size count) {
  for (double* block = values; block != values + 2 * count; block += 2 * kLanes) {
    double parts[2 * kLanes];
    for (Size i = 0; i < 2 * kLanes; ++i) parts[i / 2 + i % 2 * kLanes] = block[i];
    ComplexPack result;
    sine_and_cosine(Pack::load(parts + kLanes), result.im, result.re);
    (exponential(Pack::load(parts)) * result).store(parts, kLanes);
    for (Size i = 0; i < 2 * kLanes; ++i) block[i] = parts[i / 2 + i % 2 * kLanes];
  }
}

void moduli(const double* __restrict values, Size count, double* __restrict results) {
  for (Size i = 0; i < count; ++i) {
    results[i] = values[2 * i] * values[2 * i] + values[2 * i + 1] * values[2 * i + 1];
  }
  for (Size i = 0; i < count; i += kLanes) root(Pack::load(results + i)).store(results + i);
}

// Each lane sums every kLanes-th term.
void last_term_series(Size n, double z_re, double z_im, Size terms, double* sum) {
  static constexpr double kLane[] = {0, 1, 2, 3, 4, 5, 6, 7};
  static_assert(kLanes <= sizeof kLane / sizeof kLane[0]);
  const Pack lane = Pack::load(kLane), degree = static_cast<double>(n);
  ComplexPack power{1, 0}, leap{z_re, z_im};
  Pack rest = lane;
  for (Size bit = 1; bit < kLanes; bit *= 2, leap = leap * leap) {
    const Pack half = rounded(0.5 * rest - 0.25);
    power = choose(0.5 < rest - 2 * half, power * leap, power);
    rest = half;
  }
  Pack m = static_cast<double>(n % 2) + 2 * lane, share = choose(m < 0.5, 0.5, 1);
  ComplexPack sums{0, 0};
  for (Size j = 0; j < terms; j += kLanes, m = m + 2.0 * kLanes, power = power * leap, share = 1) {
    const Pack above = 1 - (degree + m) * (degree + m), below = 1 - (degree - m) * (degree - m);
    sums = sums + (share * (above + below) / (above * below)) * power;
  }
  sum[0] = total(sums.re);
  sum[1] = total(sums.im);
}

void pole_terms(const PoleView& poles, double z_re, double z_im, double* re, double* im) {
  for (Size i = 0; i < poles.count; i += kLanes)
    pole_term(poles, i, z_re, z_im).store(re + i, im - re);
}

void pole_sum(const PoleView& poles, double z_re, double z_im, double* sum) {
  ComplexPack terms{0, 0};
  for (Size i = 0; i < poles.count; i += kLanes) terms = terms + pole_term(poles, i, z_re, z_im);
  sum[0] = total(terms.re);
  sum[1] = total(terms.im);
}

}  // namespace kdvrh::detail::KDVRH_ISA
