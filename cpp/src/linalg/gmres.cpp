#include "gmres.hpp"

#include <algorithm>
#include <cmath>

#include "simd/kernels.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kLoosestResidual = 1e-5;  // relative; an error estimate needs some digits
constexpr double kTightestResidual = 2 * kEpsilon;

void rotate(Complex by, double& first, double& second) {
  const Complex turned = times(by, {first, second});
  first = turned.real();
  second = turned.imag();
}

// Keeps what it has, and writes nothing that need not be.
void hold_at_least(std::vector<double>& values, Index size) {
  if (static_cast<Index>(values.size()) < size) values.resize(2 * size);
}

}  // namespace

void Gmres::start(const double* right_side, Index size, double enough) {
  size_ = size;
  stride_ = padded(size);
  steps_ = 0;
  hold_at_least(basis_, stride_);
  std::fill(std::copy_n(right_side, size, basis_.data()), basis_.data() + stride_, 0.0);
  residual_.resize(1);
  best_kernels().orthonormalize(basis_.data(), stride_, 0, residual_.data());
  const double norm = residual_[0];
  enough_ = std::clamp(enough, kTightestResidual * norm, kLoosestResidual * norm);
  converged_ = norm == 0;
  rotations_.clear();
}

double* Gmres::product() {
  hold_at_least(basis_, (steps_ + 2) * stride_);
  double* next = basis_.data() + (steps_ + 1) * stride_;
  std::fill(next + size_, next + stride_, 0.0);
  return next;
}

void Gmres::advance() {
  const Index step = steps_++, first = step * steps_ / 2;
  hold_at_least(triangle_, first + step + 2);
  double* column = triangle_.data() + first;
  best_kernels().orthonormalize(basis_.data(), stride_, steps_, column);
  for (Index i = 0; i < step; ++i) rotate(rotations_[i], column[i], column[i + 1]);
  const Complex pair(column[step], -column[step + 1]);
  rotations_.push_back(pair / modulus(pair));
  rotate(rotations_[step], column[step], column[step + 1]);
  residual_.push_back(0);
  rotate(rotations_[step], residual_[step], residual_[step + 1]);
  converged_ = std::abs(residual_[step + 1]) <= enough_;
}

void Gmres::solution(double* result) {
  for (Index j = steps_ - 1; j >= 0; --j) {
    const double* column = triangle_.data() + j * (j + 1) / 2;
    residual_[j] /= column[j];
    for (Index i = 0; i < j; ++i) residual_[i] -= residual_[j] * column[i];
  }
  std::fill_n(result, size_, 0.0);
  best_kernels().multiply(basis_.data(), size_, steps_, stride_, residual_.data(), result);
}

}  // namespace kdvrh::detail
