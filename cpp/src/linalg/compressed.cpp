#include "compressed.hpp"

#include <algorithm>
#include <cmath>

#include "simd/kernels.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr Index kLeafSize = 128;
constexpr Index kSketches = 3;  // products with scrambled vectors, which show what is still missing
constexpr Index kHighestRank = 160;
constexpr double kRounding = 4 * kEpsilon;
constexpr double kRoughness = 3e7;  // of single precision, in those roundings

// Entries in (-1, 1) with no pattern that a kernel could share; the same on every run.
Eigen::MatrixXd scrambled(Index rows) {
  return Eigen::MatrixXd::NullaryExpr(rows, kSketches, [](Index i, Index j) {
    const auto n = static_cast<double>(i * kSketches + j + 1);
    const double turns = n * n * 0.6180339887498949;
    return 2 * (turns - std::floor(turns)) - 1;
  });
}

}  // namespace

CompressedKernel::CompressedKernel(const Matrix& kernel, Index size) {
  add_diagonal(kernel, 0, 0, size);
  for (Block& block : blocks_) {
    if (block.right.size() == 0) block.rough_left = block.left.cast<float>();
    entries_ += block.left.size() + block.right.size();
    bytes_ += sizeof(float) * (block.rough_left.size() + block.rough_right.size());
  }
  bytes_ += sizeof(double) * entries_;
}

void CompressedKernel::add_diagonal(const Matrix& kernel, Index row, Index column, Index size) {
  if (size <= kLeafSize) {
    const auto block = kernel.block(row, column, size, size);
    if (!block.isZero(0)) blocks_.push_back({row, column, block, {}});
    return;
  }
  const Index half = padded(size / 2);
  add_diagonal(kernel, row, column, half);
  add_diagonal(kernel, row + half, column + half, size - half);
  add_low_rank(kernel, row, column + half, half, size - half);
  add_low_rank(kernel, row + half, column, size - half, half);
}

// Cross approximation. Each pivot row is the one with the largest remainder in the sketch.
void CompressedKernel::add_low_rank(const Matrix& kernel, Index row, Index column, Index rows,
                                    Index columns) {
  const auto block = kernel.block(row, column, rows, columns);
  const Eigen::MatrixXd probes = scrambled(columns);
  const auto multiply = best_kernels().multiply;
  Eigen::MatrixXd sketch = Eigen::MatrixXd::Zero(rows, kSketches);
  for (Index j = 0; j < kSketches; ++j) {
    multiply(block.data(), rows, columns, block.outerStride(), &probes(0, j), &sketch(0, j));
  }
  const double allowed = kRounding * std::max(1.0, sketch.cwiseAbs().maxCoeff());
  const Index most = std::min(kHighestRank, std::min(rows, columns) / 2);
  Eigen::MatrixXd left(rows, most), right(columns, most);
  Index rank = 0, rough_rank = 1, i = 0, j = 0;
  // Takes what the earlier crosses hold out of the newest column of one factor.
  const auto deflate = [&](Eigen::MatrixXd& own, const Eigen::MatrixXd& other, Index pivot) {
    double factors[kHighestRank];
    for (Index l = 0; l < rank; ++l) factors[l] = -other(pivot, l);
    multiply(own.data(), own.rows(), rank, own.rows(), factors, &own(0, rank));
  };
  while (sketch.cwiseAbs().maxCoeff(&i, &j) > allowed) {
    if (rank == most) {
      blocks_.push_back({row, column, block, {}});
      return;
    }
    if (std::abs(sketch(i, j)) > kRoughness * allowed) rough_rank = rank + 1;
    right.col(rank) = block.row(i).transpose();
    deflate(right, left, i);
    if (right.col(rank).cwiseAbs().maxCoeff(&j) <= allowed / 8) {  // the sketch's own rounding
      sketch.row(i).setZero();
      continue;
    }
    left.col(rank) = block.col(j);
    deflate(left, right, j);
    right.col(rank) /= double{right(j, rank)};
    for (Index s = 0; s < kSketches; ++s) {
      sketch.col(s) -= right.col(rank).dot(probes.col(s)) * left.col(rank);
    }
    ++rank;
  }
  if (rank > 0) {
    rough_rank = std::min(padded(rough_rank), rank);  // whole registers cost no more
    blocks_.push_back({row, column, left.leftCols(rank), right.leftCols(rank).transpose(),
                       left.leftCols(rough_rank).cast<float>(),
                       right.leftCols(rough_rank).transpose().cast<float>()});
  }
}

void CompressedKernel::multiply(const double* x, double* y, Index step,
                                std::vector<double>& scratch) const {
  const auto product = [](const Eigen::MatrixXd& matrix, const double* in, Index in_step,
                          double* out, Index out_step) {
    best_kernels().multiply_two(matrix.data(), matrix.rows(), matrix.cols(), matrix.rows(), in,
                                in_step, out, out_step);
  };
  for (const Block& block : blocks_) {
    const Index rank = block.right.rows();
    if (rank == 0) {
      product(block.left, x + block.column, step, y + block.row, step);
      continue;
    }
    scratch.assign(2 * rank, 0);
    product(block.right, x + block.column, step, scratch.data(), rank);
    product(block.left, scratch.data(), rank, y + block.row, step);
  }
}

void CompressedKernel::multiply_roughly(Range rows, Range columns, const float* x, float* y,
                                        Index step) const {
  const auto product = best_kernels().multiply_two_roughly;
  for (const Block& block : blocks_) {
    const Eigen::MatrixXf &left = block.rough_left, &right = block.rough_right;
    const Index rank = right.rows();
    const Index top = std::max(rows.first, block.row), side = std::max(columns.first, block.column);
    const Index height = std::min(rows.end, block.row + left.rows()) - top;
    const Index width =
        std::min(columns.end, block.column + (rank > 0 ? right : left).cols()) - side;
    if (height <= 0 || width <= 0) continue;
    if (rank == 0) {
      product(&left(top - block.row, side - block.column), height, width, left.rows(), x + side,
              step, y + top, step);
      continue;
    }
    float middle[2 * kHighestRank];
    std::fill_n(middle, 2 * rank, 0.0F);
    product(&right(0, side - block.column), rank, width, rank, x + side, step, middle, rank);
    product(&left(top - block.row, 0), height, rank, left.rows(), middle, rank, y + top, step);
  }
}

}  // namespace kdvrh::detail
