// Σ weight/(place - z): a Cauchy transform by plain quadrature, for z far from the contour.
#pragma once

#include <cmath>
#include <vector>

#include "kdvrh/cauchy.hpp"
#include "simd/kernels.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::detail {

class PoleSet {
 public:
  PoleSet() = default;
  template <class Place, class Weight>
  PoleSet(Index count, const Place& place, const Weight& weight)
      : padded_(padded(count)), data_(4 * padded_) {
    for (Index i = 0; i < padded_; ++i) {
      const Complex where = place(i < count ? i : 0), size = i < count ? weight(i) : Complex(0);
      data_[i] = where.real();
      data_[padded_ + i] = where.imag();
      data_[2 * padded_ + i] = size.real();
      data_[3 * padded_ + i] = size.imag();
    }
  }

  Complex sum(Complex z) const {
    double parts[2];
    best_kernels().pole_sum(view(), z.real(), z.imag(), parts);
    return {parts[0], parts[1]};
  }
  /// Writes each term, and then zeros up to the padded count.
  void terms(Complex z, double* re, double* im) const {
    best_kernels().pole_terms(view(), z.real(), z.imag(), re, im);
  }

 private:
  PoleView view() const {
    const double* first = data_.data();
    return {padded_, first, first + padded_, first + 2 * padded_, first + 3 * padded_};
  }

  Index padded_ = 0;
  std::vector<double> data_;
};

/// The ellipse around a segment outside which quadrature is as good as the density's polynomial.
class NearField {
 public:
  static constexpr double kDepth = 28;  // e-folds by which 1/(s - z) is resolved by the nodes

  NearField(Complex start, Complex end, Index size)
      : start_(start), end_(end), axis_(modulus(end - start) * std::cosh(kDepth / size)) {}

  bool holds(Complex z) const { return modulus(z - start_) + modulus(z - end_) < axis_; }

 private:
  Complex start_, end_;
  double axis_;
};

}  // namespace kdvrh::detail
