// Taylor series in t of the densities. With a = 2ik and q = L[V] = Im Σ weight·V,
//   U_t = -(a² + 2q)V + (aq + q_x)U,  V_t = -(a³ + aq + q_x)V + (a²q + 2q² + aq_x + q_xx)U.
#include "pack.hpp"

namespace kdvrh::detail::KDVRH_ISA {
namespace {

constexpr Size kTerms = LaxView::kOrder + 1;

template <int Packs>
inline void combine_block(const double* terms, Size length, Size count, const double* factors,
                          double* result) {
  Pack sums[Packs];
  KDVRH_UNROLLED
  for (int i = 0; i < Packs; ++i) sums[i] = 0;
  // In a convolution the first factor is the last to be known.
  for (Size j = count - 1; j >= 0; --j) {
    const Pack factor = factors[j];
    KDVRH_UNROLLED
    for (int i = 0; i < Packs; ++i) {
      sums[i] = sums[i] + factor * Pack::load(terms + j * length + i * kLanes);
    }
  }
  KDVRH_UNROLLED
  for (int i = 0; i < Packs; ++i) sums[i].store(result + i * kLanes);
}

// result = Σ factor·term, for `count` consecutive terms.
void combine(const double* terms, Size length, Size count, const double* factors, double* result) {
  Size i = 0;
  for (; i + 8 * kLanes <= length; i += 8 * kLanes) {
    combine_block<8>(terms + i, length, count, factors, result + i);
  }
  for (; i + 4 * kLanes <= length; i += 4 * kLanes) {
    combine_block<4>(terms + i, length, count, factors, result + i);
  }
  for (; i < length; i += 2 * kLanes)
    combine_block<2>(terms + i, length, count, factors, result + i);
}

// A real series, held backwards so that it lines up with the terms that it multiplies.
struct Reversed {
  double data[kTerms];

  double& operator[](Size j) { return data[kTerms - 1 - j]; }
  void convolve(const double* terms, Size length, Size j, double* result) {
    combine(terms, length, j + 1, &(*this)[j], result);
  }
  double convolve(const double* other, Size j) {
    double sum = 0;
    for (Size i = 0; i <= j; ++i) sum += (*this)[i] * other[j - i];
    return sum;
  }
};

inline Pack imaginary_product(ComplexPack a, ComplexPack b) {
  return a.re * b.im + a.im * b.re;
}

double weighted_size(const LaxView& lax, const double* term) {
  Pack sum = 0;
  for (Size i = 0; i < lax.nodes; i += kLanes) {
    sum = sum + Pack::load(lax.stakes + i) * size(ComplexPack::load(term + i, lax.nodes));
  }
  return total(sum);
}

// To a few percent at worst, and clear of both subnormal numbers and overflow.
inline Pack rough_exponential(Pack x) {
  constexpr double kLargestLog = 200;
  constexpr int kSquarings = 8;
  x = choose(x < -kLargestLog, -kLargestLog, choose(kLargestLog < x, kLargestLog, x));
  Pack power = factorial_series<0, 1, 6>(x * (1.0 / (1 << kSquarings)));
  for (int i = 0; i < kSquarings; ++i) power = power * power;
  return power;
}

}  // namespace

void advance_in_t(const LaxView& lax, double step) {
  double powers[kTerms] = {1};
  for (Size j = 1; j < kTerms; ++j) powers[j] = powers[j - 1] * step;
  for (double* series : {lax.u, lax.v}) combine(series, 2 * lax.nodes, kTerms, powers, series);
}

double weigh_growth(const GrowthView& growth, double distance, const double* u) {
  const auto larger = [](Pack a, Pack b) { return choose(a < b, b, a); };
  Pack energy = 0, measure = 0;
  for (Size i = 0; i < growth.nodes; i += kLanes) {
    const Pack grown = rough_exponential(distance * Pack::load(growth.rates + i));
    grown.store(growth.grown + i);
    larger(Pack::load(growth.eventual + i) / grown, Pack::load(growth.sizes + i))
        .store(growth.stakes + i);
    const Pack jump = Pack::load(growth.jumps + i) * larger(grown, growth.least_growth);
    const ComplexPack value = ComplexPack::load(u + i, growth.nodes);
    const Pack own = Pack::load(growth.measures + i);
    energy = energy + own * (value.re * value.re + value.im * value.im) / jump;
    measure = measure + own * jump;
  }
  return total(energy) / total(measure);
}

LastTerms expand_in_t(const LaxView& lax, double velocity) {
  const Size n = lax.nodes, length = 2 * n;
  Reversed q, q_x, rest;  // rest = 2q² + q_xx
  double of_u[kTerms], of_au[kTerms];
  for (Size j = 0;; ++j) {
    const double *u = lax.u + j * length, *v = lax.v + j * length;
    Pack moments[5] = {0, 0, 0, 0, 0};  // L of V, aV, a²V, U and aU
    for (Size i = 0; i < n; i += kLanes) {
      const ComplexPack a = ComplexPack::load(lax.rates + i, n);
      const ComplexPack weight = ComplexPack::load(lax.weights + i, n), once = weight * a;
      const ComplexPack u_i = ComplexPack::load(u + i, n), v_i = ComplexPack::load(v + i, n);
      moments[0] = moments[0] + imaginary_product(weight, v_i);
      moments[1] = moments[1] + imaginary_product(once, v_i);
      moments[2] = moments[2] + imaginary_product(once * a, v_i);
      moments[3] = moments[3] + imaginary_product(weight, u_i);
      moments[4] = moments[4] + imaginary_product(once, u_i);
    }
    lax.q[j] = q[j] = total(moments[0]);
    of_u[j] = total(moments[3]);
    of_au[j] = total(moments[4]);
    lax.q_x[j] = q_x[j] = total(moments[1]) - q.convolve(of_u, j);
    if (j == LaxView::kOrder) return {{weighted_size(lax, v - length), weighted_size(lax, v)}};
    rest[j] =
        total(moments[2]) - q.convolve(of_au, j) + q.convolve(lax.q, j) - q_x.convolve(of_u, j);

    double* const s = lax.scratch;
    q.convolve(lax.u, length, j, s);
    q_x.convolve(lax.u, length, j, s + length);
    rest.convolve(lax.u, length, j, s + 2 * length);
    q.convolve(lax.v, length, j, s + 3 * length);
    q_x.convolve(lax.v, length, j, s + 4 * length);
    const Pack inverse = 1.0 / static_cast<double>(j + 1);
    for (Size i = 0; i < n; i += kLanes) {
      const auto product = [&](Size which) { return ComplexPack::load(s + which * length + i, n); };
      const ComplexPack a = ComplexPack::load(lax.rates + i, n), v_i = ComplexPack::load(v + i, n);
      const ComplexPack speed = ComplexPack{velocity, 0} - a * a;
      const ComplexPack u_t = speed * v_i - Pack(2) * product(3) + a * product(0) + product(1);
      const ComplexPack v_t =
          speed * (a * v_i - product(0)) + a * (product(1) - product(3)) + product(2) - product(4);
      (inverse * u_t).store(lax.u + (j + 1) * length + i, n);
      (inverse * v_t).store(lax.v + (j + 1) * length + i, n);
    }
  }
}

}  // namespace kdvrh::detail::KDVRH_ISA
