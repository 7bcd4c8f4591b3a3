#include "point_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kGapRounding = 24;     // of p and the gaps' rows, as measured on wide gaps
constexpr double kIterationShare = 40;  // what an iteration may leave, in negligible nodes
constexpr double kTargetShare = 0.5;    // or, for a lone value, of its target
// A plan may be finer than the target because of a soliton that is too faint for an iteration to see.
constexpr double kLeastCare = 100;
constexpr double kWorkPerNode = 45;     // nanoseconds, for its jump and its share of the estimate
constexpr double kWorkPerPoint = 150;

}  // namespace

PointResult PointSolver::solve(const Collocation& system, double x, double t,
                               const StopRequest& stop, double care) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  system_ = &system;
  sources_.hold(2 * system.slots());
  probes_.hold(2 * system.slots());
  piece_errors_.assign(system.plan().pieces.size(), 0);
  densities_.resize(system.size());
  jumps_.update(system, x, t);
  equations_.update(system, jumps_);
  const double enough = care * kIterationShare * system.plan().negligible;
  if (!linear_.solve(system, equations_, enough, stop, sources_.data(), probes_.data())) {
    return {0, 0, kInfinity, 0};
  }
  PointResult result = reconstruct();
  estimate(result);
  if (!std::isfinite(result.q + result.error)) result.error = kInfinity;
  return result;
}

PointResult PointSolver::solve_within(double target, const Collocation& system, double x, double t,
                                      const StopRequest& stop) {
  const double usual = kIterationShare * system.plan().negligible;
  const double care = kTargetShare * target > usual && usual > 0
                          ? std::min(kTargetShare * target / usual, kLeastCare)
                          : 1;
  const PointResult result = solve(system, x, t, stop, care);
  // What an iteration leaves is rough, and can look like a want of resolution.
  const bool doubtful = care > 1 && linear_.effect() > usual && result.error > 2 * target;
  return doubtful ? solve(system, x, t, stop) : result;
}

double PointSolver::work() const {
  return kWorkPerPoint + kWorkPerNode * system_->size() + linear_.work();
}

// With Ψ₁ = 1 + i n₁/k + m₂/k² + …, Y is the second solution plus n₁Ψ₁, and its density is v. Then
// U_x = v + iku gives q by the dressing formula, and also q = Σ(a² - b²) - 2(2m₂ + n₁²). The error
// starts as the difference of the two, and the floor as the rounding of their sums.
PointResult PointSolver::reconstruct() {
  const Plan& plan = system_->plan();
  const Index slots = system_->slots();
  double n1 = 0;
  Index node = 0;
  for (const Piece& piece : plan.pieces) {
    for (Index i = 0; i < piece.size(); ++i, ++node) {
      const bool flipped = piece.kind == PieceKind::kSolitons && jumps_.flipped(i);
      const double sign = flipped ? -1 : side(piece.kind);
      const Site& site = system_->sites()[node];
      Density& density = densities_[node];
      density = {sign * site.k, -4 * sign * site.mass, at(sources_, 0, node),
                 at(sources_, 1, node)};
      if (!equations_.active(node)) {  // it is too faint to act, but a march may strengthen it
        density.value = times(jumps_.value(node), at(probes_, 0, node));
        density.slope = times(jumps_.value(node), at(probes_, 1, node));
      }
      n1 -= times(density.weight, density.value).imag() / 2;
    }
  }
  for (Index slot = 0; slot < slots; ++slot) {
    sources_[slots + slot] += n1 * sources_[slot];
    probes_[slots + slot] += n1 * probes_[slot];
  }
  double q = 0, m2 = 0, steep = 0, magnitude = kGapRounding * plan.gap_trace;
  for (Density& density : densities_) {
    const Complex turning = times_i(times(density.k, density.value));
    const double drift = n1 * times(density.weight, density.value).imag();
    density.slope += n1 * density.value + turning;
    const Complex term = times(density.weight, density.slope);
    q += term.imag();
    m2 -= times(density.weight, turning).imag() / 2;
    steep += 2 * times(density.k, term).real();
    magnitude += (std::abs(term.imag()) + std::abs(drift)) / 2;
  }
  const double check = plan.gap_trace - 2 * (2 * m2 + n1 * n1);
  return {q, steep + 2 * n1 * q, std::abs(q - check), 4 * kEpsilon * magnitude};
}

std::pair<Complex, Complex> PointSolver::field(const Point& k) const {
  const std::vector<Complex> row = system_->field_row(k);
  const Index first_soliton = system_->first_soliton();
  std::pair<Complex, Complex> sums{1, 0};
  for (Index node = 0; node < system_->size(); ++node) {
    const bool flipped = node >= first_soliton && jumps_.flipped(node - first_soliton);
    const auto term = [&](Complex density) {
      return row[2 * node + (flipped ? 1 : 0)] * density.real() +
             row[2 * node + 1] * density.imag();
    };
    sums.first += term(densities_[node].value);
    sums.second += term(densities_[node].slope);
  }
  return sums;
}

}  // namespace kdvrh::detail
