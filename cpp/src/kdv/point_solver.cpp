#include "point_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kGapRounding = 24;     // of p and the gaps' rows, as measured on wide gaps
constexpr double kIterationShare = 40;  // what an iteration may leave, in negligible nodes
constexpr double kTargetShare = 0.5;    // or, for a lone value, of its target
// A plan may be finer than the target because of a soliton that is too faint for an iteration to
// see.
constexpr double kLeastCare = 100;
constexpr double kNearFloor = 1.15;  // of the floor: more care could not gain a seventh
constexpr double kWorkPerNode = 45;  // nanoseconds, for its jump and its share of the estimate
constexpr double kWorkPerPoint = 150;

double usual_allowance(const Collocation& system) {
  return kIterationShare * system.plan().negligible;
}

double lone_care(double target, const Collocation& system) {
  const double usual = usual_allowance(system);
  return usual > 0 ? std::clamp(kTargetShare * target / usual, 1.0, kLeastCare) : 1;
}

// Whether a more careful solve is not needed, or would gain next to nothing.
bool settled(const PointResult& result, double target) {
  return result.error <= std::max(kBearable * target, kNearFloor * result.floor);
}

}  // namespace

void PointSolver::begin(const Collocation& system, double x, double t) {
  system_ = &system;
  sources_.hold(2 * system.slots());
  probes_.hold(2 * system.slots());
  piece_errors_.assign(system.plan().pieces.size(), 0);
  densities_.resize(system.size());
  jumps_.update(system, x, t);
  equations_.update(system, jumps_);
}

PointResult PointSolver::finish(double effect) {
  unflip();
  PointResult result = reconstruct();
  estimate(result, effect);
  if (!std::isfinite(result.q + result.error)) result.error = kInfinity;
  return result;
}

PointResult PointSolver::solve(const Collocation& system, double x, double t,
                               const StopRequest& stop, double care) {
  begin(system, x, t);
  const double enough = care * usual_allowance(system);
  if (!linear_.solve(system, equations_, enough, stop, sources_.data(), probes_.data())) {
    return {0, 0, kInfinity, 0};
  }
  return finish(linear_.effect());
}

PointResult PointSolver::solve_within(double target, const Collocation& system, double x, double t,
                                      const StopRequest& stop) {
  const double care = lone_care(target, system);
  const PointResult result = solve(system, x, t, stop, care);
  // What an iteration leaves is rough, and can look like a want of resolution.
  const bool doubtful =
      care > 1 && linear_.effect() > usual_allowance(system) && !settled(result, target);
  return doubtful ? solve(system, x, t, stop) : result;
}

bool PointSolver::reaches(double target, const Collocation& system, const ReducedBasis& basis,
                          const ReducedBasis::Seed& seed, double x, double t) {
  begin(system, x, t);
  const double enough = lone_care(target, system) * usual_allowance(system);
  return reduced_.solve(system, basis, seed, jumps_, equations_, x, t, enough, sources_.data(),
                        probes_.data());
}

std::optional<PointResult> PointSolver::solve_reduced(double target, const Collocation& system,
                                                      const ReducedBasis& basis,
                                                      const ReducedBasis::Seed& seed, double x,
                                                      double t) {
  if (!reaches(target, system, basis, seed, x, t)) return std::nullopt;
  const PointResult result = finish(reduced_.effect());
  return settled(result, target) ? std::optional(result) : std::nullopt;
}

double PointSolver::work() const {
  return kWorkPerPoint + kWorkPerNode * system_->size() + linear_.work();
}

void PointSolver::unflip() {
  const Index first = system_->first_soliton(), slots = system_->slots();
  for (Index node = first; node < system_->size(); ++node) {
    const Index used = jumps_.flipped(node - first) ? 1 : 0;
    for (double* vectors : {sources_.data(), probes_.data()}) {
      for (double* pair : {vectors + 2 * node, vectors + slots + 2 * node}) {
        pair[0] = pair[used];
        pair[1] = 0;
      }
    }
  }
}

// With Ψ₁ = 1 + i n₁/k + m₂/k² + …, Y is the second solution plus n₁Ψ₁, and its density is v. Then
// U_x = v + iku gives q by the dressing formula, and also q = Σ(a² - b²) - 2(2m₂ + n₁²). The error
// starts as the difference of the two, and the floor as the rounding of their sums.
PointResult PointSolver::reconstruct() {
  const Plan& plan = system_->plan();
  const Index slots = system_->slots();
  const auto* sources = reinterpret_cast<const Complex*>(sources_.data());
  const auto* probes = reinterpret_cast<const Complex*>(probes_.data());
  const Site* sites = system_->sites().data();
  Density* densities = densities_.data();
  double n1 = 0;
  for (std::size_t j = 0; j < plan.pieces.size(); ++j) {
    const PieceKind kind = plan.pieces[j].kind;
    const Index first = system_->offset(j), end = system_->offset(j + 1);
    for (Index i = first; i < end; ++i) {
      const double sign =
          kind == PieceKind::kSolitons && jumps_.flipped(i - first) ? -1 : side(kind);
      const Complex weight = -4 * sign * sites[i].mass;
      // A node may be too faint to act, but a march may strengthen it.
      const auto density = [&](Index at) {
        return equations_.active(i) ? sources[at] : times(jumps_.value(i), probes[at]);
      };
      const Complex value = density(i);
      densities[i].k = sign * sites[i].k;
      densities[i].weight = weight;
      densities[i].value = value;
      densities[i].slope = density(slots / 2 + i);
      n1 -= times(weight, value).imag() / 2;
    }
  }
  for (double* vectors : {sources_.data(), probes_.data()}) {
    Eigen::ArrayXd::Map(vectors + slots, slots) += n1 * Eigen::ArrayXd::Map(vectors, slots);
  }
  double q = 0, m2 = 0, steep = 0, magnitude = kGapRounding * plan.gap_trace;
  for (Density& density : densities_) {
    const Complex k = density.k, weighted = times(density.weight, density.value);
    const Complex slope = density.slope + n1 * density.value + times_i(times(k, density.value));
    const Complex term = times(density.weight, slope);
    density.slope = slope;
    q += term.imag();
    m2 -= times(k, weighted).real() / 2;
    steep += 2 * times(k, term).real();
    magnitude += (std::abs(term.imag()) + std::abs(n1 * weighted.imag())) / 2;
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
