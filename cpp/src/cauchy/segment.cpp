// The Cauchy transform of the Lagrange polynomial at a zero x_i of T_n is
//   ∫ l_i(x) / (x - z) dx = (w_i - ψ(z) / T_n'(x_i)) / (x_i - z),  ψ(z) = ∫ T_n(x) / (x - z) dx,
// so a whole row costs one value of ψ.
#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "kdvrh/cauchy.hpp"
#include "last_term.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh {
namespace {

using detail::squared;
using detail::times;

// These two loops are on plain doubles, which the compiler vectorizes.

// 1/(x_i - z), given z's distance from the left end or from the right one.
void write_reciprocals(const double* __restrict from_left, Index n, bool left, Complex distance,
                       Complex* row) {
  auto* __restrict parts = reinterpret_cast<double*>(row);
  const double along = distance.real(), height = distance.imag();
  const auto write = [&](const auto& place) {
    for (Index i = 0; i < n; ++i) {
      const double re = place(i) - along, scale = 1 / (re * re + height * height);
      parts[2 * i] = re * scale;
      parts[2 * i + 1] = height * scale;
    }
  };
  if (left) return write([&](Index i) { return from_left[i]; });
  write([&](Index i) { return -from_left[n - 1 - i]; });
}

// Multiplies them by (w_i - ψ/T_n'(x_i))/2πi.
void apply_weights(const double* __restrict weights, const double* __restrict barycentric, Index n,
                   Complex psi, Complex* row) {
  constexpr double kScale = 0.5 / kPi;
  auto* __restrict parts = reinterpret_cast<double*>(row);
  for (Index i = 0; i < n; ++i) {
    const double re = weights[i] - barycentric[i] * psi.real(), im = -barycentric[i] * psi.imag();
    const double along = parts[2 * i], across = parts[2 * i + 1];
    parts[2 * i] = kScale * (re * across + im * along);
    parts[2 * i + 1] = kScale * (im * across - re * along);
  }
}

}  // namespace

Segment::Segment(Complex start, Complex end, Index size)
    : start_(start), end_(end), half_((end - start) / 2.0), grid_(size) {
  if (!detail::is_finite(half_) || half_ == 0.0) {
    throw std::invalid_argument("a segment needs two distinct finite ends");
  }
}

Complex Segment::node(Index i) const {
  return 2 * i < size() ? start_ + half_ * grid_.from_left()[i]
                        : end_ - half_ * grid_.from_left()[size() - 1 - i];
}

void Segment::cauchy_row(Complex z, Complex* row) const {
  const Complex scale = 1.0 / half_;
  standard_row(times(z - start_, scale), times(z - end_, scale), row);
}

void Segment::mean_row(double s, Complex* row) const {
  standard_row(s + 1, s - 1, row);
}

void Segment::node_row(Index i, Complex* row) const {
  standard_row(grid_.from_left()[i], -grid_.from_left()[size() - 1 - i], row);
}

Complex Segment::cauchy(const Eigen::VectorXcd& values, Complex z) const {
  if (values.size() != size()) throw std::invalid_argument("values needs one entry for each node");
  Eigen::VectorXcd row(size());
  cauchy_row(z, row.data());
  return row.cwiseProduct(values).sum();
}

void Segment::standard_row(Complex plus_one, Complex minus_one, Complex* row) const {
  const Index n = size();
  const double* weights = grid_.weights().data();
  const double* barycentric = grid_.barycentric().data();
  const double* from_left = grid_.from_left().data();
  // Distances are taken from the nearer end, where the nodes crowd.
  const bool left = squared(plus_one) < squared(minus_one);
  const auto distance = [&](Index i) {
    return left ? from_left[i] - plus_one : -from_left[n - 1 - i] - minus_one;
  };

  // Far enough out, the squares in the Joukowski variable would overflow, and ψ is zero.
  const bool remote = !(squared(plus_one) < 1e100);
  const detail::Joukowski joukowski(remote ? 1e50 : plus_one, remote ? 1e50 : minus_one);
  if (joukowski.decay * n > detail::kNearGrowth) {
    const Complex psi = detail::last_term_transform(n, joukowski, detail::kSeriesDepth);
    write_reciprocals(from_left, n, left, left ? plus_one : minus_one, row);
    apply_weights(weights, barycentric, n, psi, row);
    return;
  }

  // ψ = T_n(z) (∫ dx/(x - z) - its quadrature), with the nearest node's pole cleared by hand.
  Complex logarithm = detail::logarithm(minus_one / plus_one);
  if (plus_one.imag() == 0 && plus_one.real() > 0 && minus_one.real() < 0) logarithm.imag(0);
  Index nearest = std::lower_bound(from_left, from_left + n - 1, plus_one.real()) - from_left;
  if (nearest > 0 && std::abs(distance(nearest - 1).real()) <= std::abs(distance(nearest).real())) {
    --nearest;
  }
  write_reciprocals(from_left, n, left, left ? plus_one : minus_one, row);
  row[nearest] = 0;
  Complex defect = logarithm;
  Complex denominator = 0.0;
  for (Index i = 0; i < n; ++i) {
    defect -= weights[i] * row[i];
    denominator -= barycentric[i] * row[i];
  }
  const Complex gap = distance(nearest);
  const Complex psi =
      (defect * gap - weights[nearest]) / (denominator * gap - barycentric[nearest]);
  apply_weights(weights, barycentric, n, psi, row);
  Complex rest = detail::over_two_pi_i(logarithm);  // the Lagrange polynomials sum to one
  for (Index i = 0; i < n; ++i) rest -= row[i];
  row[nearest] = rest;
}

}  // namespace kdvrh
