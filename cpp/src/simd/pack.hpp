// As many doubles as a register holds, with the arithmetic and the functions that the loops need.
#pragma once

#include <Eigen/Core>
#include <cmath>

#include "loops.hpp"

// For a short loop over an array of sums, which stay in registers only if it is unrolled early.
#if defined(__GNUC__)
#define KDVRH_UNROLLED _Pragma("GCC unroll 16")
#else
#define KDVRH_UNROLLED
#endif

namespace kdvrh::detail::KDVRH_ISA {

namespace packet = Eigen::internal;
using Register = packet::packet_traits<double>::type;
inline constexpr Size kLanes = packet::packet_traits<double>::size;

/// Keeps a value that is used twice from being loaded twice.
template <class Vector>
EIGEN_ALWAYS_INLINE Vector pinned(Vector value) {
#if defined(__GNUC__) && defined(EIGEN_VECTORIZE_AVX)
  asm("" : "+v"(value));
#endif
  return value;
}

struct Pack {
  Register raw;

  Pack() = default;
  Pack(double value) : raw(packet::pset1<Register>(value)) {}
  static Pack of(Register raw) {
    Pack pack;
    pack.raw = raw;
    return pack;
  }
  static Pack load(const double* from) { return of(packet::ploadu<Register>(from)); }
  static Pack load_once(const double* from) { return of(pinned(load(from).raw)); }
  void store(double* to) const { packet::pstoreu(to, raw); }
};

inline Pack operator+(Pack a, Pack b) {
  return Pack::of(packet::padd(a.raw, b.raw));
}
inline Pack operator-(Pack a, Pack b) {
  return Pack::of(packet::psub(a.raw, b.raw));
}
inline Pack operator-(Pack a) {
  return Pack::of(packet::pnegate(a.raw));
}
inline Pack operator*(Pack a, Pack b) {
  return Pack::of(packet::pmul(a.raw, b.raw));
}
inline Pack operator/(Pack a, Pack b) {
  return Pack::of(packet::pdiv(a.raw, b.raw));
}
/// A mask, for `choose`.
inline Pack operator<(Pack a, Pack b) {
  return Pack::of(packet::pcmp_lt(a.raw, b.raw));
}
inline Pack choose(Pack mask, Pack yes, Pack no) {
  return Pack::of(packet::pselect(mask.raw, yes.raw, no.raw));
}
inline Pack magnitude(Pack a) {
  return Pack::of(packet::pabs(a.raw));
}
inline Pack root(Pack a) {
  return Pack::of(packet::psqrt(a.raw));
}
inline Pack exponential(Pack a) {
  return Pack::of(packet::pexp(a.raw));
}
inline double total(Pack a) {
  return packet::predux(a.raw);
}
inline double largest(Pack a) {
  return packet::predux_max(a.raw);
}
inline double smallest(Pack a) {
  return packet::predux_min(a.raw);
}
/// For numbers below 2^51.
inline Pack rounded(Pack a) {
  constexpr double kNoFraction = 6755399441055744.0;
  return (a + kNoFraction) - kNoFraction;
}

/// 1/n!
inline constexpr double inverse_factorial(int n) {
  double factorial = 1;
  for (int i = 2; i <= n; ++i) factorial *= i;
  return 1 / factorial;
}

/// Σ x^j / (First + Step·j)!, up to Last.
template <int First, int Step, int Last>
inline Pack factorial_series(Pack x) {
  constexpr double kTerm = inverse_factorial(First);
  if constexpr (First >= Last) {
    return kTerm;
  } else {
    return factorial_series<First + Step, Step, Last>(x) * x + kTerm;
  }
}

inline Pack exponential_less_one(Pack a) {
  return choose(magnitude(a) < 0.5, a + a * a * factorial_series<2, 1, 16>(a), exponential(a) - 1);
}

inline void sine_and_cosine(Pack angle, Pack& sine, Pack& cosine) {
  // π/2 in three parts, of which the first two times a count of quarter turns are exact.
  constexpr double kQuarter[] = {1.57079632673412561417e+00, 6.07710050630396597660e-11,
                                 2.02226624879595063154e-21};
  constexpr double kLargestAngle = 1e6;
  const Pack quarters = rounded(angle * 0.63661977236758134308);
  const Pack rest =
      ((angle - quarters * kQuarter[0]) - quarters * kQuarter[1]) - quarters * kQuarter[2];
  const Pack square = -rest * rest;
  const Pack s = rest + rest * square * factorial_series<3, 2, 17>(square);
  const Pack c = square * factorial_series<2, 2, 18>(square) + 1;
  const Pack quadrant = quarters - 4 * rounded(quarters * 0.25 - 0.375);
  const Pack odd = magnitude(magnitude(quadrant - 2) - 1) < 0.5;
  sine = choose(odd, c, s) * choose(quadrant < 1.5, 1, -1);
  cosine = choose(odd, s, c) * choose(magnitude(quadrant - 1.5) < 1, -1, 1);
  if (largest(choose(magnitude(angle) < kLargestAngle, 0, 1)) == 0) return;
  double angles[kLanes], sines[kLanes], cosines[kLanes];
  angle.store(angles);
  sine.store(sines);
  cosine.store(cosines);
  for (Size i = 0; i < kLanes; ++i) {
    if (std::fabs(angles[i]) < kLargestAngle) continue;
    sines[i] = std::sin(angles[i]);
    cosines[i] = std::cos(angles[i]);
  }
  sine = Pack::load(sines);
  cosine = Pack::load(cosines);
}

struct ComplexPack {
  Pack re, im;

  /// From real parts, and imaginary parts that follow them by `apart`.
  static ComplexPack load(const double* from, Size apart) {
    return {Pack::load(from), Pack::load(from + apart)};
  }
  static ComplexPack load_once(const double* from, Size apart) {
    return {Pack::load_once(from), Pack::load_once(from + apart)};
  }
  void store(double* to, Size apart) const {
    re.store(to);
    im.store(to + apart);
  }
};

inline ComplexPack operator+(ComplexPack a, ComplexPack b) {
  return {a.re + b.re, a.im + b.im};
}
inline ComplexPack operator-(ComplexPack a, ComplexPack b) {
  return {a.re - b.re, a.im - b.im};
}
inline ComplexPack operator*(ComplexPack a, ComplexPack b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
inline ComplexPack operator*(Pack a, ComplexPack b) {
  return {a * b.re, a * b.im};
}
inline ComplexPack choose(Pack mask, ComplexPack yes, ComplexPack no) {
  return {choose(mask, yes.re, no.re), choose(mask, yes.im, no.im)};
}
/// Within √2 of the modulus.
inline Pack size(ComplexPack a) {
  return magnitude(a.re) + magnitude(a.im);
}
inline ComplexPack operator/(ComplexPack a, ComplexPack b) {
  const Pack shrink = 1 / size(b);
  b = shrink * b;
  return (shrink / (b.re * b.re + b.im * b.im)) * (a * ComplexPack{b.re, -b.im});
}

}  // namespace kdvrh::detail::KDVRH_ISA
