#include "compressed.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "simd/kernels.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr Index kLeafSize = 128;
constexpr Index kSketches = 3;
constexpr Index kHighestRank = 160;
constexpr double kRounding = 4 * kEpsilon;
constexpr double kRoughness = 3e7;  // of single precision, in those roundings

}  // namespace

bool is_leaf(Range range) {
  return range.size() <= kLeafSize;
}

std::array<Range, 2> halves(Range range) {
  const Index middle = range.first + whole_strips(range.size() / 2);
  return {{{range.first, middle}, {middle, range.end}}};
}

// The entries lie in (-1, 1), with no pattern that a kernel could share, the same on every run.
Sketches::Sketches(Index size) : probes_(Eigen::MatrixXd::Zero(kPadding, size)) {
  probes_.topRows(kSketches) = Eigen::MatrixXd::NullaryExpr(kSketches, size, [](Index j, Index i) {
    const auto n = static_cast<double>(i * kSketches + j + 1);
    const double turns = n * n * 0.6180339887498949;
    return 2 * (turns - std::floor(turns)) - 1;
  });
}

void Sketches::add_strip(Index first, const double* rows, Index stride) {
  Range range{0, size()};
  for (std::size_t level = 0; !is_leaf(range); ++level) {
    if (level == products_.size())
      products_.emplace_back(Eigen::MatrixXd::Zero(kPadding, size() + kStrip));
    auto [own, other] = halves(range);
    if (first >= own.end) std::swap(own, other);
    best_kernels().multiply_matrices(&probes_(0, other.first), kPadding, other.size(),
                                     rows + other.first, stride, kStrip,
                                     &products_[level](0, first), kPadding);
    range = own;
  }
}

Eigen::MatrixXd Sketches::probes(Range columns) const {
  return probes_.block(0, columns.first, kSketches, columns.size()).transpose();
}

Eigen::MatrixXd Sketches::products(std::size_t level, Range rows) const {
  return products_[level].block(0, rows.first, kSketches, rows.size()).transpose();
}

CompressedKernel::CompressedKernel(const Entries& kernel, const Sketches& sketches) {
  add_diagonal(kernel, sketches, {0, sketches.size()}, 0);
  for (Block& block : blocks_) {
    if (block.right.size() == 0) block.rough_left = block.left.cast<float>();
    entries_ += block.left.size() + block.right.size();
    bytes_ += sizeof(float) * (block.rough_left.size() + block.rough_right.size());
  }
  bytes_ += sizeof(double) * entries_;
}

void CompressedKernel::add_diagonal(const Entries& kernel, const Sketches& sketches, Range range,
                                    std::size_t level) {
  if (is_leaf(range)) return add_whole(kernel, range, range);
  const auto [first, second] = halves(range);
  add_diagonal(kernel, sketches, first, level + 1);
  add_diagonal(kernel, sketches, second, level + 1);
  add_low_rank(kernel, first, second, sketches.probes(second), sketches.products(level, first));
  add_low_rank(kernel, second, first, sketches.probes(first), sketches.products(level, second));
}

void CompressedKernel::add_whole(const Entries& kernel, Range rows, Range columns) {
  Eigen::MatrixXd block(rows.size(), columns.size());
  for (Index j = 0; j < columns.size(); ++j) kernel.column(columns.first + j, rows, &block(0, j));
  if (!block.isZero(0)) blocks_.push_back({rows.first, columns.first, std::move(block), {}});
}

// Cross approximation. Each pivot row is the one with the largest remainder in the sketch.
void CompressedKernel::add_low_rank(const Entries& kernel, Range rows, Range columns,
                                    const Eigen::MatrixXd& probes, Eigen::MatrixXd sketch) {
  const auto multiply = best_kernels().multiply;
  const double allowed = kRounding * std::max(1.0, sketch.cwiseAbs().maxCoeff());
  const Index most = std::min(kHighestRank, std::min(rows.size(), columns.size()) / 2);
  Eigen::MatrixXd left(rows.size(), most), right(columns.size(), most);
  Index rank = 0, rough_rank = 1, i = 0, j = 0;
  // Takes what the earlier crosses hold out of the newest column of one factor.
  const auto deflate = [&](Eigen::MatrixXd& own, const Eigen::MatrixXd& other, Index pivot) {
    double factors[kHighestRank];
    for (Index l = 0; l < rank; ++l) factors[l] = -other(pivot, l);
    multiply(own.data(), own.rows(), rank, own.rows(), factors, &own(0, rank));
  };
  while (sketch.cwiseAbs().maxCoeff(&i, &j) > allowed) {
    if (rank == most) return add_whole(kernel, rows, columns);
    if (std::abs(sketch(i, j)) > kRoughness * allowed) rough_rank = rank + 1;
    kernel.row(rows.first + i, columns, &right(0, rank));
    deflate(right, left, i);
    if (right.col(rank).cwiseAbs().maxCoeff(&j) <= allowed / 8) {  // the sketch's own rounding
      sketch.row(i).setZero();
      continue;
    }
    kernel.column(columns.first + j, rows, &left(0, rank));
    deflate(left, right, j);
    right.col(rank) /= double{right(j, rank)};
    for (Index s = 0; s < kSketches; ++s) {
      sketch.col(s) -= right.col(rank).dot(probes.col(s)) * left.col(rank);
    }
    ++rank;
  }
  if (rank > 0) {
    rough_rank = std::min(padded(rough_rank), rank);  // whole registers cost no more
    blocks_.push_back({rows.first, columns.first, left.leftCols(rank),
                       right.leftCols(rank).transpose(), left.leftCols(rough_rank).cast<float>(),
                       right.leftCols(rough_rank).transpose().cast<float>()});
  }
}

const CompressedKernel::Block* CompressedKernel::find(Range rows, Range columns) const {
  for (const Block& block : blocks_) {
    if (block.row == rows.first && block.column == columns.first) return &block;
  }
  return nullptr;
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
