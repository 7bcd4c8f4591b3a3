#include "nested_solve.hpp"

#include "linalg/nested_factors.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr int kMostRefinements = 6;
constexpr Index kUnknownsPerRank = 6;       // with a block of higher rank, a dense LU is quicker
constexpr double kRounding = 4 * kEpsilon;  // of a residual, over the terms that make it up

// The sources' own factors in the rows, as the two columns of a PairMatrix. A slot that has no
// equation is held at zero, and a single's source along its direction.
Eigen::MatrixXd own_factors(const Equations& equations, Index slots) {
  Eigen::MatrixXd own(slots, 2);
  own.col(0).setOnes();
  own.col(1).setZero();
  for (const Equations::Single& single : equations.singles()) {
    const Index row = single.row(), spare = row ^ 1;
    const double across[] = {-single.direction.imag(), single.direction.real()};
    own(row, 0) = single.diagonal;
    own(spare, 0) = across[spare % 2];
    own(spare, 1) = across[row % 2];
  }
  return own;
}

}  // namespace

double solve_nested(const Collocation& system, const Equations& equations, const StopRequest& stop,
                    double* sources, double* probes) {
  const Index n = system.slots();
  const Eigen::MatrixXd own = own_factors(equations, n);
  const double* mixes = equations.mixes() + n;
  const Index highest_rank = std::min(equations.size(), 2 * kMostDenseNodes) / kUnknownsPerRank;
  const auto factors =
      NestedFactors::make(*system.kernel().compressed(), {&own(0, 0), &own(0, 1)},
                          {mixes, mixes + n}, {0, 2 * system.size()}, highest_rank, stop);
  if (!factors) return 0;
  const double largest = 1 + Eigen::VectorXd::Map(mixes, 2 * n).cwiseAbs().maxCoeff();
  auto solutions = Eigen::MatrixXd::Map(sources, n, 2);
  double work = factors->products() / kProductsPerNanosecond;
  std::vector<double> scratch;
  Eigen::Array2d sizes;
  for (int pass = 0; pass <= kMostRefinements; ++pass) {
    Eigen::MatrixXd residuals = Eigen::MatrixXd::Zero(n, kPadding);
    equations.subtract_rows(sources, probes, residuals.data());
    const Eigen::Array2d norms = residuals.leftCols<2>().colwise().norm();
    if (pass == 0) sizes = norms;
    const Eigen::Array2d terms = sizes + largest * solutions.colwise().norm().transpose().array();
    if (pass > 0 && (norms <= kRounding * terms).all()) return work;
    factors->solve(residuals);
    for (const Index j : {0, 1}) equations.align_singles(&residuals(0, j));
    solutions += residuals.leftCols<2>();
    work += system.kernel().multiply(equations.spans(), residuals.data(), probes, scratch);
  }
  return 0;
}

}  // namespace kdvrh::detail
