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
  double largest = 0;
  for (const double* row = rows.data(); row != rows.data() + rows.size(); row += size) {
    Complex sum = 0;
    for (Index i = 0; i < size; ++i) sum += row[i] * Complex(density[2 * i], density[2 * i + 1]);
    largest = std::max(largest, squared(sum));
  }
  return std::sqrt(largest);
}

}  // namespace

struct PointSolver::Budget {
  double floor = 0, left_out = 0, energy = 0, measure = 0;
  // Of the latest piece: its gap's phase error, the adjoints' sizes, and Σ|mass·v|.
  double phase_error = 0, psi = 0, y = 0, total = 0;
};

void PointSolver::weigh_piece(std::size_t j, Budget& budget) {
  const Piece& piece = system_->plan().pieces[j];
  budget.phase_error = budget.psi = budget.y = budget.total = 0;
  for (Index i = system_->offset(j); i < system_->offset(j + 1); ++i) {
    const Site& site = system_->sites()[i];
    double psi = modulus(at(probes_, 0, i)), y = modulus(at(probes_, 1, i));
    const double v = modulus(at(sources_, 1, i));
    double sensitivity = 0;  // of q to a relative change of this node's jump
    if (is_gap(piece.kind)) {
      sensitivity = 4 * site.weight * (v * psi + modulus(at(sources_, 0, i)) * y);
    } else {
      if (piece.kind == PieceKind::kRealSegment) {  // from the mean to a boundary value
        psi += modulus(at(sources_, 0, i)) / 2;
        y += v / 2;
      }
      sensitivity =
          8 * site.weight * modulus(jumps_.value(i)) * psi * std::max(y, site.wavenumber * psi);
    }
    double noise = jumps_.noise(i);
    if (piece.kind == PieceKind::kSolitons) {
      // One real term, so its sign is known; the bound covers the second order.
      const double exact = at(sources_, 1, i).real() * at(probes_, 0, i).real() +
                           at(sources_, 0, i).real() * at(probes_, 1, i).real();
      budget.floor += 4 * site.weight * std::abs(exact) * noise;
      noise *= equations_.active(i) ? std::min(1.0, kSolitonMargin + noise) : 1;
    } else if (is_paired(piece.kind)) {
      budget.measure += site.weight * site.wavenumber;
      budget.energy += site.weight * site.wavenumber * psi * psi;
    }
    sensitivities_[i] = sensitivity;
    budget.floor += sensitivity * kRoundingPerNode;
    (piece.kind == PieceKind::kGap ? budget.phase_error : budget.floor) += sensitivity * noise;
    if (!equations_.active(i)) budget.left_out += sensitivity;
    budget.total += site.weight / site.adjoint_scale * v;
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
  const double earlier = largest_term(tails.earlier, v, n);
  const double factor =
      aliasing_factor(n, last_v / budget.total, earlier > 0 ? last_v / earlier : 0);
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
    total +=
        sensitivities_[end.node] * reach / (2 * kPi * modulus(system_->sites()[end.node].mass));
  }
  return total;
}

void PointSolver::estimate(PointResult& result) {
  const Plan& plan = system_->plan();
  sensitivities_.resize(system_->size());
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
  resolution += linear_.effect();
  result.error = std::max(result.error, resolution + result.floor);
}

}  // namespace kdvrh::detail
