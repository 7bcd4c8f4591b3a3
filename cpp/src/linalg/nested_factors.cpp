#include "nested_factors.hpp"

#include <vector>

#include "simd/kernels.hpp"

namespace kdvrh::detail {
namespace {

using Matrix = Eigen::MatrixXd;

void add_product(const Matrix& left, const Eigen::Ref<const Matrix>& right,
                 Eigen::Ref<Matrix> sum) {
  best_kernels().multiply_matrices(left.data(), left.rows(), left.cols(), right.data(),
                                   right.outerStride(), right.cols(), sum.data(),
                                   sum.outerStride());
}

Matrix product(const Matrix& left, const Eigen::Ref<const Matrix>& right) {
  Matrix result = Matrix::Zero(left.rows(), right.cols());
  add_product(left, right, result);
  return result;
}

Matrix inverse(Matrix matrix) {
  const Index n = matrix.rows();
  std::vector<int> pivots(n);
  best_kernels().factor(matrix.data(), n, n, pivots.data(), 0, n);
  Matrix result = Matrix::Identity(n, n);
  for (Index j = 0; j < n; ++j)
    best_kernels().solve(matrix.data(), n, n, pivots.data(), &result(0, j));
  return result;
}

// Writes M times a block of the kernel's rows from `first` on.
void mix_rows(PairMatrix mix, Index first, const Matrix& block, Matrix& result) {
  for (Index j = 0; j < block.cols(); ++j) {
    for (Index i = 0; i < block.rows(); ++i) {
      result(i, j) = mix.direct[first + i] * block(i, j) + mix.crossed[first + i] * block(i ^ 1, j);
    }
  }
}

}  // namespace

std::unique_ptr<NestedFactors> NestedFactors::make(const CompressedKernel& kernel, PairMatrix own,
                                                   PairMatrix mix, Range range, Index highest_rank,
                                                   const StopRequest& stop) {
  auto made = std::make_unique<NestedFactors>();
  made->rows_ = whole_strips(range.size());
  if (is_leaf(range)) {
    made->invert_leaf(kernel.find(range, range), own, mix, range);
    return made;
  }
  const std::array<Range, 2> ranges = halves(range);
  for (const std::size_t j : {0, 1}) {
    Half& half = made->halves_[j];
    const CompressedKernel::Block* block = kernel.find(ranges[j], ranges[1 - j]);
    const Index rank = block == nullptr ? 0 : block->left.cols();
    if (rank > highest_rank || (stop && stop())) return nullptr;
    half.factors = make(kernel, own, mix, ranges[j], highest_rank, stop);
    if (!half.factors) return nullptr;
    half.response.setZero(half.factors->rows_, padded(rank));
    half.reading.setZero(padded(rank), whole_strips(ranges[1 - j].size()));
    if (block != nullptr) {
      mix_rows(mix, ranges[j].first, block->left, half.response);
      auto reading = half.reading.topLeftCorner(rank, ranges[1 - j].size());
      block->right.size() > 0 ? reading = block->right : reading.setIdentity();
      half.factors->solve(half.response);
    }
    made->products_ += half.factors->products_ + half.factors->products_per_side_ * padded(rank);
    made->products_per_side_ +=
        half.factors->products_per_side_ + half.response.size() + half.reading.size();
  }
  made->couple();
  return made;
}

void NestedFactors::invert_leaf(const CompressedKernel::Block* block, PairMatrix own,
                                PairMatrix mix, Range range) {
  Matrix matrix = Matrix::Zero(rows_, rows_);
  if (block != nullptr) mix_rows(mix, range.first, block->left, matrix);
  for (Index i = 0; i < rows_; ++i) {
    matrix(i, i) += own.direct[range.first + i];
    matrix(i, i ^ 1) += own.crossed[range.first + i];
  }
  inverse_ = inverse(std::move(matrix));
  products_per_side_ = static_cast<double>(inverse_.size());
  products_ = 2 * products_per_side_ * rows_;
}

void NestedFactors::couple() {
  const auto& [first, second] = halves_;
  const Index top = first.reading.rows(), rest = second.reading.rows();
  Matrix coupling = Matrix::Identity(top + rest, top + rest);
  add_product(first.reading, second.response, coupling.topRightCorner(top, rest));
  add_product(second.reading, first.response, coupling.bottomLeftCorner(rest, top));
  inverse_ = -inverse(std::move(coupling));
  products_ += static_cast<double>(top * rest * rows_ + 2 * inverse_.size() * inverse_.rows());
  products_per_side_ += static_cast<double>(inverse_.size());
}

void NestedFactors::solve(Eigen::Ref<Matrix> sides) const {
  const auto& [first, second] = halves_;
  if (!first.factors) {
    sides = product(inverse_, sides);
    return;
  }
  auto upper = sides.topRows(first.factors->rows_), lower = sides.bottomRows(second.factors->rows_);
  first.factors->solve(upper);
  second.factors->solve(lower);
  const Index top = first.reading.rows(), rest = second.reading.rows();
  Matrix weights = Matrix::Zero(top + rest, sides.cols());
  add_product(first.reading, lower, weights.topRows(top));
  add_product(second.reading, upper, weights.bottomRows(rest));
  weights = product(inverse_, weights);
  add_product(first.response, weights.topRows(top), upper);
  add_product(second.response, weights.bottomRows(rest), lower);
}

}  // namespace kdvrh::detail
