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
  for (int i = 0; i < Packs; ++i) sums[i] = 0;
  // In a convolution the first factor is the last to be known.
  for (Size j = count - 1; j >= 0; --j) {
    const Pack factor = factors[j];
    for (int i = 0; i < Packs; ++i) {
      sums[i] = sums[i] + factor * Pack::load(terms + j * length + i * kLanes);
    }
  }
  for (int i = 0; i < Packs; ++i) sums[i].store(result + i * kLanes);
}

// Writes order j of q·U, and after it order j + 1 without its term in q[j + 1].
template <int Packs>
inline void convolve_block(const double* q, Size j, const double* u, Size length, double* results) {
  Pack own[Packs], next[Packs], factor = q[0];
  for (int i = 0; i < Packs; ++i) {
    own[i] = 0;
    next[i] = factor * Pack::load(u + (j + 1) * length + i * kLanes);
  }
  for (Size m = j; m > 0; --m) {
    const Pack following = q[j - m + 1];
    for (int i = 0; i < Packs; ++i) {
      const Pack term = Pack::load(u + m * length + i * kLanes);
      own[i] = own[i] + factor * term;
      next[i] = next[i] + following * term;
    }
    factor = following;
  }
  for (int i = 0; i < Packs; ++i) {
    (own[i] + factor * Pack::load(u + i * kLanes)).store(results + i * kLanes);
    next[i].store(results + length + i * kLanes);
  }
}

inline void convolve_two(const double* q, Size j, const double* u, Size length, double* results) {
  Size i = 0;
  for (; i + 4 * kLanes <= length; i += 4 * kLanes) {
    convolve_block<4>(q, j, u + i, length, results + i);
  }
  if (i < length) convolve_block<2>(q, j, u + i, length, results + i);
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

}  // namespace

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

// The convolutions of two orders share their loads: all but the newest term of the second is known.
void expand_in_x(const LaxView& lax, Size order) {
  const Size n = lax.nodes, length = 2 * n;
  double* const q = lax.q;
  Pack sum = 0;
  for (Size i = 0; i < n; i += kLanes) {
    const ComplexPack v = ComplexPack::load(lax.v + i, n);
    v.store(lax.u + length + i, n);
    sum = sum + imaginary_product(ComplexPack::load(lax.weights + i, n), v);
  }
  q[0] = total(sum);
  for (Size j = 0; j < order; ++j) {
    if (j % 2 == 0) convolve_two(q, j, lax.u, length, lax.scratch);
    const double *v = lax.v + j % 2 * length, *known = lax.scratch + j % 2 * length;
    const Pack newest = j % 2 == 0 ? 0 : q[j];
    const Pack inverse = 1.0 / static_cast<double>(j + 1), next = 1.0 / static_cast<double>(j + 2);
    sum = 0;
    for (Size i = 0; i < n; i += kLanes) {
      const ComplexPack product =
          ComplexPack::load(known + i, n) + newest * ComplexPack::load(lax.u + i, n);
      const ComplexPack found =
          inverse * (ComplexPack::load(lax.rates + i, n) * ComplexPack::load(v + i, n) - product);
      found.store(lax.v + (j + 1) % 2 * length + i, n);
      (next * found).store(lax.u + (j + 2) * length + i, n);
      sum = sum + imaginary_product(ComplexPack::load(lax.weights + i, n), found);
    }
    q[j + 1] = total(sum);
  }
}

void expand_in_t(const LaxView& lax, double velocity) {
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
    if (j == LaxView::kOrder) return;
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
