#include "point_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kGapRounding = 24;  // of p and the gaps' rows, as measured on wide gaps

}  // namespace

PointSolver::PointSolver(const DenseKernels& kernels, StopRequest stop)
    : linear_(kernels, std::move(stop)) {}

// Solves A v = -rows and spreads v over the sources.
bool PointSolver::solve_for(Eigen::VectorXd& sources, double enough) {
  rows_.head(equations_.size()) *= -1;
  if (!linear_.solve(rows_.data(), enough)) return false;
  equations_.expand(rows_.data(), sources.data());
  return true;
}

PointResult PointSolver::solve(const Collocation& system, double x, double t) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const Index n = system.size();
  for (Eigen::VectorXd* slots :
       {&rows_, &more_rows_, &sources_, &probes_, &sources_x_, &probes_x_, &turning_}) {
    slots->setZero(2 * n);
  }
  piece_errors_.setZero(static_cast<Index>(system.plan().pieces.size()));
  jumps_.update(system, x, t);
  equations_.update(system, jumps_);
  linear_.reset(system, equations_);
  // Residuals that change q by no more than a node that is left out does.
  double enough = 0, enough_x = 0;
  if (system.compressed() != nullptr) {
    const auto masses = (system.masses().cwiseAbs().cwiseProduct(system.adjoint_scales())).eval();
    enough = system.plan().negligible / (8 * masses.cwiseProduct(jumps_.rates().cwiseAbs()).norm());
    enough_x = system.plan().negligible / (8 * masses.norm());
  }

  probes_.head(n).setOnes();
  probes_.tail(n - system.first_soliton()).setOnes();
  equations_.combine(probes_.data(), rows_.data());
  if (!solve_for(sources_, enough)) return {0, 0, kInfinity, 0};
  linear_.induce(sources_, 0, n, probes_);

  // The x-derivative has the same matrix. On a gap, u = v exp(iα) also turns with α.
  Index first_gap = n, last_gap = 0;
  for (std::size_t j = 0; j < system.plan().pieces.size(); ++j) {
    if (!is_gap(system.plan().pieces[j].kind)) continue;
    first_gap = std::min(first_gap, system.offset(j));
    last_gap = system.offset(j + 1);
    for (Index i = system.offset(j); i < last_gap; ++i) {
      turning_[i] = -jumps_.rates()[i].imag() * sources_[n + i];
      turning_[n + i] = jumps_.rates()[i].imag() * sources_[i];
    }
  }
  equations_.combine_derivative(jumps_, probes_.data(), rows_.data());
  if (first_gap < last_gap) {
    linear_.induce(turning_, first_gap, last_gap - first_gap, probes_x_);
    equations_.combine(probes_x_.data(), more_rows_.data());
    rows_ += more_rows_;
  }
  if (!solve_for(sources_x_, enough_x)) return {0, 0, kInfinity, 0};
  linear_.induce(sources_x_, 0, n, probes_x_);
  sources_x_ += turning_;

  PointResult result = reconstruct(system);
  estimate(system, result);
  if (!std::isfinite(result.q + result.error)) result.error = kInfinity;
  return result;
}

// With Ψ₁ = 1 + i n₁/k + m₂/k² + …, q = 2p₁ - 2 ∂n₁/∂x, and also q = Σ(a² - b²) - 2(2m₂ + n₁²).
// The error starts as the difference of the two, and the floor as the rounding of their sums.
PointResult PointSolver::reconstruct(const Collocation& system) const {
  const Plan& plan = system.plan();
  const Index n = system.size();
  double n1 = 0, n1_x = 0, m2 = 0, m2_x = 0, magnitude = kGapRounding * plan.gap_trace;
  for (std::size_t j = 0; j < plan.pieces.size(); ++j) {
    const bool solitons = plan.pieces[j].kind == PieceKind::kSolitons;
    for (Index i = system.offset(j); i < system.offset(j + 1); ++i) {
      Complex u(sources_[i], sources_[n + i]), u_x(sources_x_[i], sources_x_[n + i]);
      double sign = side(plan.pieces[j].kind);
      if (solitons && jumps_.flipped(i - system.offset(j))) {
        u = u.imag();
        u_x = u_x.imag();
        sign = -1;
      }
      const Complex mass = times(system.masses()[i], u), mass_x = times(system.masses()[i], u_x);
      n1 += 2 * sign * mass.imag();
      n1_x += 2 * sign * mass_x.imag();
      m2 += 2 * times(mass, system.nodes()[i]).real();
      m2_x += 2 * times(mass_x, system.nodes()[i]).real();
      magnitude += 2 * std::abs(mass_x.imag());
    }
  }
  const double q = 2 * (plan.p_residue - n1_x);
  const double check = plan.gap_trace - 2 * (2 * m2 + n1 * n1);
  return {q, -4 * (m2_x + n1 * n1_x), std::abs(q - check), 4 * kEpsilon * magnitude};
}

}  // namespace kdvrh::detail
