// Loops over whole vectors: exponentials and sums of poles.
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
