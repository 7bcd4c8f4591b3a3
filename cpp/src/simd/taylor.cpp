// Taylor series of the densities under the Lax pair. With a = 2ik and q = L[V] = Im Σ weight·V,
//   U_x = V,                        V_x = aV - qU,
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

struct Reciprocals {
  double of[kTerms + 2] = {};

  constexpr Reciprocals() {
    for (Size j = 1; j < kTerms + 2; ++j) of[j] = 1.0 / static_cast<double>(j);
  }
};
constexpr Reciprocals kReciprocal;

// Adds orders j + 2 and j + 3 of U at some nodes, and their part in L[U] and L[aU] of the last.
// The two convolutions with q share their loads.
template <int Packs>
EIGEN_ALWAYS_INLINE void add_two_orders(const LaxView& lax, Size first, Size j, Pack& plain,
                                        Pack& turned) {
  const Size n = lax.nodes;
  double* const u = lax.u + first;
  const auto term = [&](Size order, int i) {
    return ComplexPack::load_once(u + 2 * n * order + i * kLanes, n);
  };
  ComplexPack own[Packs], next[Packs];
  Pack factor = lax.q[0];
  KDVRH_UNROLLED
  for (int i = 0; i < Packs; ++i) {
    own[i] = {0, 0};
    next[i] = factor * term(j + 1, i);
  }
  for (Size m = j; m >= 0; --m) {  // the last terms of q are the last to be known
    const Pack following = lax.q[j - m + 1];
    KDVRH_UNROLLED
    for (int i = 0; i < Packs; ++i) {
      const ComplexPack entry = term(m, i);
      own[i] = own[i] + factor * entry;
      next[i] = next[i] + following * entry;
    }
    factor = following;
  }
  const Pack over_one = kReciprocal.of[j + 1], over_two = kReciprocal.of[j + 2];
  const Pack over_three = kReciprocal.of[j + 3];
  KDVRH_UNROLLED
  for (int i = 0; i < Packs; ++i) {
    const ComplexPack a = ComplexPack::load(lax.rates + first + i * kLanes, n);
    const ComplexPack second = over_two * (a * term(j + 1, i) - over_one * own[i]);
    const ComplexPack third = over_three * (a * second - over_two * next[i]);
    const ComplexPack weighted = ComplexPack::load(lax.weights + first + i * kLanes, n) * third;
    second.store(u + 2 * n * (j + 2) + i * kLanes, n);
    third.store(u + 2 * n * (j + 3) + i * kLanes, n);
    plain = plain + weighted.im;
    turned = turned + imaginary_product(a, weighted);
  }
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

template <int Packs, bool Slope>
inline void sum_block(double* terms, Size length, Size count, Pack step, double* slope) {
  Pack values[Packs], slopes[Packs];
  KDVRH_UNROLLED
  for (int i = 0; i < Packs; ++i) values[i] = slopes[i] = 0;
  for (Size j = count - 1; j >= 0; --j) {
    KDVRH_UNROLLED
    for (int i = 0; i < Packs; ++i) {
      if constexpr (Slope) slopes[i] = slopes[i] * step + values[i];
      values[i] = values[i] * step + Pack::load(terms + j * length + i * kLanes);
    }
  }
  KDVRH_UNROLLED
  for (int i = 0; i < Packs; ++i) {
    values[i].store(terms + i * kLanes);
    if constexpr (Slope) slopes[i].store(slope + i * kLanes);
  }
}

template <bool Slope>
void sum_blocks(double* terms, Size length, Size count, Pack step, double* slope) {
  Size i = 0;
  for (; i + 4 * kLanes <= length; i += 4 * kLanes) {
    sum_block<4, Slope>(terms + i, length, count, step, Slope ? slope + i : nullptr);
  }
  if (i < length) sum_block<2, Slope>(terms + i, length, count, step, Slope ? slope + i : nullptr);
}

}  // namespace

void sum_series(double* terms, Size length, Size count, double step, double* slope) {
  (slope != nullptr ? sum_blocks<true> : sum_blocks<false>)(terms, length, count, step, slope);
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

// Two orders take one pass over the nodes, since q_x = L[aV] - q L[U] gives q's next term early.
LastTerms expand_in_x(const LaxView& view) {
  const LaxView lax = view;  // a copy, which no store can change
  const Size n = lax.nodes, length = 2 * n;
  double* const q = lax.q;
  double of_u[kTerms + 1];
  Pack start = 0, plain = 0, turned = 0;
  for (Size i = 0; i < n; i += kLanes) {
    const ComplexPack v = ComplexPack::load(lax.v + i, n);
    const ComplexPack weight = ComplexPack::load(lax.weights + i, n), weighted = weight * v;
    v.store(lax.u + length + i, n);
    start = start + imaginary_product(weight, ComplexPack::load(lax.u + i, n));
    plain = plain + weighted.im;
    turned = turned + imaginary_product(ComplexPack::load(lax.rates + i, n), weighted);
  }
  of_u[0] = total(start);
  double known = 0;  // order j of q·L[U], without its term in q[j]
  for (Size j = 0;; j += 2) {
    const auto order = static_cast<double>(j + 1);
    q[j] = order * (of_u[j + 1] = total(plain));
    if (j == LaxView::kOrder) break;
    q[j + 1] = total(turned) - (known + q[j] * of_u[0]) * kReciprocal.of[j + 1];
    of_u[j + 2] = q[j + 1] * kReciprocal.of[j + 2];
    known = 0;
    for (Size i = 0; i <= j + 1; ++i) known += q[i] * of_u[j + 2 - i];
    plain = turned = 0;
    Size i = 0;
    // With 32 registers there is room for three packs, but a lone one would be slow.
    for (; kLanes == 8 && i + 3 * kLanes <= n && i + 4 * kLanes != n; i += 3 * kLanes) {
      add_two_orders<3>(lax, i, j, plain, turned);
    }
    for (; i + 2 * kLanes <= n; i += 2 * kLanes) add_two_orders<2>(lax, i, j, plain, turned);
    if (i < n) add_two_orders<1>(lax, i, j, plain, turned);
  }
  return {{(kTerms - 1) * weighted_size(lax, lax.u + (kTerms - 1) * length),
           kTerms * weighted_size(lax, lax.u + kTerms * length)}};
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
