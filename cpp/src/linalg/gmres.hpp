// GMRES for one right-hand side, a step at a time, so that several can share their products.
#pragma once

#include <vector>

#include "kdvrh/chebyshev.hpp"

namespace kdvrh::detail {

class Gmres {
 public:
  /// It has converged once the norm of the residual is at most `enough`.
  void start(const double* right_side, Index size, double enough);

  bool converged() const { return converged_; }
  /// The vector that the matrix must multiply next.
  const double* vector() const { return basis_.data() + steps_ * stride_; }
  /// Where that product goes. It invalidates vector().
  double* product();
  void advance();
  void solution(double* result);

 private:
  Index size_ = 0, stride_ = 0, steps_ = 0;
  double enough_ = 0;
  bool converged_ = false;
  std::vector<double> basis_, triangle_, residual_;  // the triangle is packed by columns
  std::vector<Complex> rotations_;
};

}  // namespace kdvrh::detail
