// The kernel with its off-diagonal blocks in low-rank form, for products in O(n log n).
//
// Nodes are ordered along the contour, and the Cauchy kernel is smooth between two stretches of it.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "range.hpp"

namespace kdvrh::detail {

class CompressedKernel {
 public:
  using Matrix = Eigen::Map<const Eigen::MatrixXd>;

  /// Compresses, to rounding, the first `size` rows and columns of a kernel.
  CompressedKernel(const Matrix& kernel, Index size);

  /// y += kernel · x, for two vectors that are `step` apart. `scratch` is resized as needed.
  void multiply(const double* x, double* y, Index step, std::vector<double>& scratch) const;
  /// The same in single precision, for the rows and the columns in two ranges.
  void multiply_roughly(Range rows, Range columns, const float* x, float* y, Index step) const;
  std::size_t bytes() const { return bytes_; }
  Index entries() const { return entries_; }

 private:
  /// left · right, or `left` alone if `right` is empty.
  struct Block {
    Index row, column;
    Eigen::MatrixXd left, right;
    Eigen::MatrixXf rough_left, rough_right;  // of a lower rank
  };

  void add_diagonal(const Matrix& kernel, Index row, Index column, Index size);
  void add_low_rank(const Matrix& kernel, Index row, Index column, Index rows, Index columns);

  std::vector<Block> blocks_;
  Index entries_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace kdvrh::detail
