// The error of q at one point.
//
// The problem is its own adjoint: residuals e and f in a node's two equations change q by
// 4·mass·(eY + fΨ), up to a Wronskian that is 1 without gaps. So the solution itself gives the
// condition of q with respect to every jump and every unresolved term.
#include <algorithm>
#include <cmath>

#include "aliasing.hpp"
#include "point_solver.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kSolitonMargin = 0.05;  // of the bound, on top of the exact first-order term
constexpr double kIndependence = 1.5;    // over the root of the sum of squared bounds
constexpr double kRoundingPerNode = 2 * kEpsilon;

// The largest of the coefficients that some rows take from a piece's density.
double largest_term(const std::vector<double>& rows, const double* density, Index size) {
  using Pair = Eigen::Array2d;
  double largest = 0;
  for (const double* row = rows.data(); row != rows.data() + rows.size(); row += size) {
    const auto term = [&](Index i) -> Pair { return row[i] * Pair::Map(density + 2 * i); };
    Pair sum = Pair::Zero();
    Index i = 0;
    for (; i + 4 <= size; i += 4) sum += (term(i) + term(i + 1)) + (term(i + 2) + term(i + 3));
    for (; i < size; ++i) sum += term(i);
    largest = std::max(largest, sum.square().sum());
  }
  return std::sqrt(largest);
}

}  // namespace

struct PointSolver::Budget {
  double floor = 0, left_out = 0, energy = 0, measure = 0;
  // Of the latest piece: its gap's phase error, the adjoints' sizes, and Σ|mass·v|.
  double phase_error = 0, psi = 0, y = 0, total = 0;
};

void PointSolver::weigh_piece(std::size_t j, Budget& sums) {
  const Piece& piece = system_->plan().pieces[j];
  const Index slots = system_->slots(), nodes = slots / 2;
  const double *moduli = moduli_.data(), *sources = sources_.data(), *probes = probes_.data();
  Budget budget{sums.floor, sums.left_out, sums.energy, sums.measure};
  for (Index i = system_->offset(j), end = system_->offset(j + 1); i < end; ++i) {
    const Site& site = system_->sites()[i];
    const double u = moduli[i], v = moduli[nodes + i];
    double psi = moduli[2 * nodes + i], y = moduli[3 * nodes + i];
    double sensitivity = 0;  // of q to a relative change of this node's jump
    if (is_gap(piece.kind)) {
      sensitivity = 4 * site.weight * (v * psi + u * y);
    } else {
      if (piece.kind == PieceKind::kRealSegment) {  // from the mean to a boundary value
        psi += u / 2;
        y += v / 2;
      }
      sensitivity = 8 * site.weight * jumps_.size(i) * psi * std::max(y, site.wavenumber * psi);
    }
    double noise = jumps_.noise(i);
    if (piece.kind == PieceKind::kSolitons) {
      // One real term, so its sign is known; the bound covers the second order.
      const double exact =
          sources[slots + 2 * i] * probes[2 * i] + sources[2 * i] * probes[slots + 2 * i];
      budget.floor += 4 * site.weight * std::abs(exact) * noise;
      noise *= equations_.active(i) ? std::min(1.0, kSolitonMargin + noise) : 1;
    } else if (is_paired(piece.kind)) {
      budget.measure += site.weight * site.wavenumber;
      budget.energy += site.weight * site.wavenumber * psi * psi;
    }
    sensitivities_[i] = sensitivity;
    const double phase_noise = piece.kind == PieceKind::kGap ? noise : 0;
    budget.phase_error += sensitivity * phase_noise;
    budget.floor += sensitivity * (kRoundingPerNode + (piece.kind == PieceKind::kGap ? 0 : noise));
    if (!equations_.active(i)) budget.left_out += sensitivity;
    budget.total += site.size * v;
    if (piece.kind == PieceKind::kGapPanel ||
        piece.root_at_end) {  // the adjoint is unbounded at an edge: take means
      const double share = 2 * kPi * site.weight / (piece.end - piece.start).real();
      budget.psi += share * psi;
      budget.y += share * y;
    } else {
      budget.psi = std::max(budget.psi, site.adjoint_scale * psi);
      budget.y = std::max(budget.y, site.adjoint_scale * y);
    }
  }
  sums = budget;
}

double PointSolver::resolution_error(std::size_t j, const Budget& budget) const {
  const Piece& piece = system_->plan().pieces[j];
  const Tails& tails = system_->tails(j);
  const Index n = piece.size();
  const double* u = sources_.data() + 2 * system_->offset(j);
  const double* v = u + system_->slots();
  const double last_u = largest_term(tails.last, u, n), last_v = largest_term(tails.last, v, n);
  if (piece.kind == PieceKind::kGap) {
    // The nodes are those of a Gauss rule, so the error is quadratic in what is left out.
    const double width = (piece.end - piece.start).real(), k = piece.end.real();
    // A long basis converges slowly and unevenly, and its last term says less.
    const double caution = std::max<double>(16, n * n);
    return 2 * caution * (k * last_u * last_u + last_v * last_v / k) / width;
  }
  if (last_v == 0) return 0;
  // The fall is that of the density which counts for more; the other's tail may be mere rounding.
  const bool of_v = last_v * budget.psi >= last_u * budget.y;
  const double earlier = largest_term(tails.earlier, of_v ? v : u, n),
               last = of_v ? last_v : last_u;
  const double factor = aliasing_factor(n, last_v / budget.total, earlier > 0 ? last / earlier : 0);
  return 4 * factor * (last_v * budget.psi + last_u * budget.y);
}

// The plan says what its cuts cost, but from a bound that can fail. This reads it off the jump: the
// contour beyond an end adds about the jump there, times the distance over which that changes.
double PointSolver::beyond_free_ends() const {
  double total = 0;
  for (const FreeEnd& end : system_->free_ends()) {
    const Complex jump = jumps_.value(end.node);
    const double slope = modulus(jump - jumps_.value(end.neighbour)) / end.spacing;
    const double reach = modulus(jump) < slope * end.length ? modulus(jump) / slope : end.length;
    total += sensitivities_[end.node] * reach / (2 * kPi * system_->sites()[end.node].size);
  }
  return total;
}

void PointSolver::estimate(PointResult& result, double effect) {
  const Plan& plan = system_->plan();
  sensitivities_.resize(system_->size());
  const Index slots = system_->slots();
  best_kernels().moduli(sources_.data(), slots, moduli_.hold(2 * slots));
  best_kernels().moduli(probes_.data(), slots, moduli_.data() + slots);
  Budget budget;
  double resolution = 0, phase_errors = 0, squared_phase_errors = 0;
  for (std::size_t j = 0; j < plan.pieces.size(); ++j) {
    weigh_piece(j, budget);
    phase_errors += budget.phase_error;
    squared_phase_errors += budget.phase_error * budget.phase_error;
    if (plan.pieces[j].kind == PieceKind::kSolitons) continue;
    resolution += piece_errors_[j] = resolution_error(j, budget);
  }
  // The phases of many gaps are rounded independently.
  result.floor +=
      budget.floor + std::min(phase_errors, kIndependence * std::sqrt(squared_phase_errors));
  result.amplification = budget.energy > budget.measure ? budget.energy / budget.measure : 1;
  resolution +=
      budget.left_out + std::max(plan.truncation * result.amplification, beyond_free_ends());
  resolution += effect;
  result.error = std::max(result.error, resolution + result.floor);
}

}  // namespace kdvrh::detail
