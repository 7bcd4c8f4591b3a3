#include "reduced_basis.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "jumps.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr Index kFewestNodes = 64;     // of the radiation; with fewer an iteration is as quick
constexpr Index kNodesPerSingle = 3;   // each gap node or soliton adds two rows and an unknown
constexpr double kLeastJump = 1e-100;  // keeps a weight from vanishing

Index paired_nodes(const Collocation& system) {
  const std::vector<Piece>& pieces = system.plan().pieces;
  const auto paired = [](const Piece& piece) { return is_paired(piece.kind); };
  const auto end = std::find_if_not(pieces.begin(), pieces.end(), paired);
  return std::any_of(end, pieces.end(), paired) ? 0 : system.offset(end - pieces.begin());
}

// Real polynomials in a complex variable that are orthonormal in a weight, by Arnoldi's method.
Eigen::MatrixXd orthonormal(const Eigen::VectorXcd& variable, const Eigen::VectorXd& weights,
                            Index count) {
  const Index n = variable.size();
  Eigen::MatrixXd values(2 * n, count);
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i < n; ++i) {
      const Complex next =
          j == 0 ? 1 : times(variable[i], {values(2 * i, j - 1), values(2 * i + 1, j - 1)});
      values(2 * i, j) = next.real();
      values(2 * i + 1, j) = next.imag();
    }
    for (int pass = 0; pass < 2 && j > 0; ++pass) {
      const Eigen::VectorXd weighted = weights.cwiseProduct(values.col(j));
      Eigen::VectorXd overlaps(j);
      for (Index l = 0; l < j; ++l) overlaps[l] = -values.col(l).dot(weighted);
      best_kernels().multiply(values.data(), 2 * n, j, 2 * n, overlaps.data(), &values(0, j));
    }
    values.col(j) /= std::sqrt(weights.dot(values.col(j).cwiseAbs2()));
  }
  return values;
}

}  // namespace

bool ReducedBasis::suits(const Collocation& system) {
  const Index paired = paired_nodes(system);
  return paired >= kFewestNodes && paired >= kNodesPerSingle * (system.size() - paired);
}

std::size_t ReducedBasis::bytes(const Collocation& system, Index seeds) {
  const Index singles = 2 * (system.size() - paired_nodes(system));
  return sizeof(double) * system.slots() * (kDegrees + 2 * padded(kTests) + singles + 2 * seeds);
}

ReducedBasis::ReducedBasis(const Collocation& system, const Region& region)
    : paired_(2 * paired_nodes(system)),
      stride_(system.slots()),
      rows_(padded(kTests + 2 * system.size() - paired_)) {
  // A jump is largest at a corner. The mismatch matters wherever there may be a density.
  const Index n = paired_ / 2;
  Eigen::VectorXd weights = Eigen::VectorXd::Constant(paired_, kLeastJump);
  Jumps jumps;
  for (const double along : {0, 1}) {
    for (const double across : {0, 1}) {
      const auto [x, t] = region.at(along, across);
      jumps.update(system, x, t);
      for (Index i = 0; i < paired_; ++i) weights[i] += squared(jumps.value(i / 2));
    }
  }
  Eigen::VectorXcd squares(n), places(n);
  for (std::size_t j = 0; system.offset(j) < n; ++j) {
    const double sign = system.plan().pieces[j].kind == PieceKind::kRightLens ? -1 : 1;
    for (Index i = system.offset(j); i < system.offset(j + 1); ++i) {
      const Site& site = system.sites()[i];
      squares[i] = times(site.k, site.k);
      places[i] = sign * times_i(site.k);  // the mismatch is real where its probe is imaginary
      weights.segment<2>(2 * i) *= site.size;
      dual_weights_.push_back(site.weight * site.weight / weights[2 * i]);
    }
  }
  using Matrix = Eigen::Map<Eigen::MatrixXd>;
  Matrix(polynomials_.zeros(stride_ * kDegrees), stride_, kDegrees).topRows(paired_) =
      orthonormal(squares, weights, kDegrees);
  Matrix(tests_.zeros(padded(kTests) * paired_), padded(kTests), paired_).topRows(kTests) =
      (weights.asDiagonal() * orthonormal(places, weights, kTests)).transpose();
  test_kernel(system);
}

void ReducedBasis::test_kernel(const Collocation& system) {
  const Index columns = 2 * system.size();
  Buffer<double> block;
  // Writes the rows of some vectors of probes, which are in the block.
  const auto test = [&](Index count, double* rows) {
    best_kernels().multiply_matrices(tests_.data(), padded(kTests), paired_, block.data(), stride_,
                                     kPadding, rows, rows_);
    for (Index j = 0; j < count; ++j) {
      std::copy_n(&block[j * stride_ + paired_], columns - paired_, rows + j * rows_ + kTests);
    }
  };
  std::copy_n(system.incident().data(), 2 * stride_, block.zeros(kPadding * stride_));
  test(2, incident_.zeros(kPadding * rows_));

  std::vector<int> strips(stride_ / kStrip);
  std::iota(strips.begin(), strips.end(), 0);
  induced_.zeros(padded(columns) * rows_);
  for (Index first = 0; first < columns; first += kPadding) {
    const Index count = std::min(kPadding, columns - first);
    for (Index j = 0; j < count; ++j) {
      double* own = &block[j * stride_];
      const double* column = system.kernel().column(first + j, strips, own);
      if (column != own) std::copy_n(column, columns, own);
    }
    test(count, &induced_[first * rows_]);
  }
}

}  // namespace kdvrh::detail
