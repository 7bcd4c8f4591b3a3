// The kernel with its off-diagonal blocks in low-rank form, for products in O(n log n).
//
// Nodes are ordered along the contour, and the Cauchy kernel is smooth between two stretches of it.
#pragma once

#include <Eigen/Core>
#include <array>
#include <functional>
#include <vector>

#include "range.hpp"

namespace kdvrh::detail {

/// Whether a diagonal block is held whole.
bool is_leaf(Range range);
/// The two halves of one that is not, which part between two strips.
std::array<Range, 2> halves(Range range);

/// Write a part of one row of a kernel, or of one column.
struct Entries {
  std::function<void(Index, Range, double*)> row, column;
};

/// Each off-diagonal block times some scrambled vectors, which show what its low rank still misses.
class Sketches {
 public:
  explicit Sketches(Index size);

  Index size() const { return probes_.cols(); }
  /// Takes kStrip rows from `first` on, which are `stride` apart.
  void add_strip(Index first, const double* rows, Index stride);
  /// The vectors' entries for some columns.
  Eigen::MatrixXd probes(Range columns) const;
  /// The products for the block with these rows, after `level` halvings.
  Eigen::MatrixXd products(std::size_t level, Range rows) const;

 private:
  Eigen::MatrixXd probes_;                 // a row for each vector
  std::vector<Eigen::MatrixXd> products_;  // likewise, for each level
};

class CompressedKernel {
 public:
  /// left · right, or `left` alone if `right` is empty.
  struct Block {
    Index row, column;
    Eigen::MatrixXd left, right;
    Eigen::MatrixXf rough_left, rough_right;  // of a lower rank
  };

  /// Compresses a kernel to rounding.
  CompressedKernel(const Entries& kernel, const Sketches& sketches);

  /// y += kernel · x, for two vectors that are `step` apart. `scratch` is resized as needed.
  void multiply(const double* x, double* y, Index step, std::vector<double>& scratch) const;
  /// The same in single precision, for the rows and the columns in two ranges.
  void multiply_roughly(Range rows, Range columns, const float* x, float* y, Index step) const;
  /// A leaf, or the block between two halves; null if it is zero.
  const Block* find(Range rows, Range columns) const;
  std::size_t bytes() const { return bytes_; }
  Index entries() const { return entries_; }

 private:
  void add_diagonal(const Entries& kernel, const Sketches& sketches, Range range,
                    std::size_t level);
  void add_whole(const Entries& kernel, Range rows, Range columns);
  void add_low_rank(const Entries& kernel, Range rows, Range columns, const Eigen::MatrixXd& probes,
                    Eigen::MatrixXd sketch);

  std::vector<Block> blocks_;
  Index entries_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace kdvrh::detail
