// The kernel with its off-diagonal blocks in low-rank form, for products in O(n log n).
//
// Nodes are ordered along the contour, and the Cauchy kernel is smooth between two stretches of it.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "dense.hpp"
#include "kdvrh/chebyshev.hpp"

namespace kdvrh::detail {

class CompressedKernel {
 public:
  /// Compresses, to rounding, each of the four n×n quadrants of a kernel in slot order.
  CompressedKernel(const Eigen::MatrixXd& kernel, Index n);

  /// y += kernel · x. `scratch` is resized as needed.
  void multiply(const DenseKernels& kernels, const double* x, double* y,
                Eigen::VectorXd& scratch) const;

 private:
  /// left · right, or `left` alone if `right` is empty.
  struct Block {
    Index row, column;
    Eigen::MatrixXd left, right;
  };

  void add_diagonal(const Eigen::MatrixXd& kernel, Index row, Index column, Index size);
  void add_low_rank(const Eigen::MatrixXd& kernel, Index row, Index column, Index rows,
                    Index columns);

  std::vector<Block> blocks_;
};

}  // namespace kdvrh::detail
