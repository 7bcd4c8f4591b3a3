// The error of q at one point.
//
// The problem is its own adjoint: a residual e in a node's equation changes n₁ by 2·mass·e·Ψ, up
// to a Wronskian that is 1 without gaps. So the solution itself gives the condition of q with
// respect to every jump and every unresolved term.
#include <algorithm>
#include <cmath>

#include "point_solver.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

// Against a smooth Ψ, a neglected T_n integrates to about 1/n² of its size, plus a part that is
// quadratic in the share of the density left unresolved. Both factors keep a wide margin to the
// errors that were measured.
constexpr double kAliasing = 12.0;
constexpr double kUnresolved = 20.0;
// The term of twice the last degree is integrated as if it were a constant. If the coefficients go
// on falling like a power, it is the last one times the cube of the fall over their last fifth.
constexpr double kSlowDecay = 2.0;
constexpr double kWorstAliasing = 3.0;   // for a piece with no resolution at all
constexpr double kSolitonMargin = 0.05;  // of the bound, on top of the exact first-order term
constexpr double kIndependence = 1.5;    // over the root of the sum of squared bounds
constexpr double kRoundingPerNode = 2 * kEpsilon;

// The largest of a piece's last coefficients, for a density in slot order.
double tail(const Eigen::MatrixXd& rows, const Eigen::VectorXd& slots, Index first) {
  const Index half = slots.size() / 2;
  double largest = 0;
  for (Index j = 0; j < rows.rows(); ++j) {
    largest =
        std::max(largest, squared({rows.row(j).dot(slots.segment(first, rows.cols())),
                                   rows.row(j).dot(slots.segment(half + first, rows.cols()))}));
  }
  return std::sqrt(largest);
}

}  // namespace

// The plan says what its cuts cost, but from a bound that can fail. This reads it off the jump: the
// contour beyond an end adds about the jump there, times the distance over which that changes.
double PointSolver::beyond_free_ends(const Collocation& system) const {
  double total = 0;
  for (const FreeEnd& end : system.free_ends()) {
    const Complex jump = jumps_.values()[end.node];
    const double slope = modulus(jump - jumps_.values()[end.neighbour]) / end.spacing;
    const double reach = modulus(jump) < slope * end.length ? modulus(jump) / slope : end.length;
    total += sensitivities_[end.node] * reach / (2 * kPi * modulus(system.masses()[end.node]));
  }
  return total;
}

void PointSolver::estimate(const Collocation& system, PointResult& result) {
  const Plan& plan = system.plan();
  const Index n = system.size();
  const auto at = [n](const Eigen::VectorXd& slots, Index i) {
    return modulus({slots[i], slots[n + i]});
  };
  double left_out = system.compressed() != nullptr ? 2 * plan.negligible : 0;  // by an iteration
  sensitivities_.resize(n);
  double energy = 0, measure = 0, phase_errors = 0, squared_phase_errors = 0;
  for (std::size_t j = 0; j < plan.pieces.size(); ++j) {
    const Piece& piece = plan.pieces[j];
    const Index first = system.offset(j);
    const bool on_axis = piece.kind == PieceKind::kRealSegment || is_gap(piece.kind);
    double largest = 0, largest_x = 0, phase_error = 0, total_x = 0;
    for (Index i = first; i < system.offset(j + 1); ++i) {
      double psi = at(probes_, i), psi_x = at(probes_x_, i);
      if (piece.kind == PieceKind::kSolitons) {
        const Index slot = jumps_.flipped(i - first) ? n + i : i;
        psi = std::abs(probes_[slot]);
        psi_x = std::abs(probes_x_[slot]);
      }
      const double scale = system.adjoint_scales()[i];
      const double mass = modulus(system.masses()[i]) * scale;
      total_x += modulus(system.masses()[i]) * at(sources_x_, i);
      double sensitivity = 0;  // of q to a relative change of this node's jump
      if (is_gap(piece.kind)) {
        sensitivity = 4 * mass * (at(sources_x_, i) * psi + at(sources_, i) * psi_x);
      } else {
        if (on_axis) {  // from the mean to a boundary value
          psi += at(sources_, i) / 2;
          psi_x += at(sources_x_, i) / 2;
        }
        sensitivity = 4 * mass * modulus(jumps_.values()[i]) * psi *
                      (modulus(jumps_.rates()[i]) * psi + 2 * psi_x);
      }
      sensitivities_[i] = sensitivity;
      double noise = jumps_.noise()[i];
      if (piece.kind == PieceKind::kSolitons) {
        // One real term, so its sign is known; the bound covers the second order.
        const Index slot = jumps_.flipped(i - first) ? n + i : i;
        const double exact = sources_x_[slot] * probes_[slot] + sources_[slot] * probes_x_[slot];
        result.floor += 4 * mass * std::abs(exact) * noise;
        noise *= equations_.active(i) ? std::min(1.0, kSolitonMargin + noise) : 1;
      }
      result.floor += sensitivity * kRoundingPerNode;
      (piece.kind == PieceKind::kGap ? phase_error : result.floor) += sensitivity * noise;
      if (!equations_.active(i)) left_out += sensitivity;
      if (piece.kind != PieceKind::kSolitons && !is_gap(piece.kind)) {
        measure += mass * modulus(jumps_.rates()[i]);
        energy += mass * modulus(jumps_.rates()[i]) * psi * psi;
      }
      if (piece.kind == PieceKind::kGapPanel) {  // the adjoint is unbounded at an edge: take means
        const double share = 2 * kPi * mass / (piece.end - piece.start).real();
        largest += share * psi;
        largest_x += share * psi_x;
      } else {
        largest = std::max(largest, scale * psi);
        largest_x = std::max(largest_x, scale * psi_x);
      }
    }
    phase_errors += phase_error;
    squared_phase_errors += phase_error * phase_error;
    if (piece.kind == PieceKind::kSolitons) continue;

    const double last = tail(system.tail_rows(j), sources_, first);
    const double last_x = tail(system.tail_rows(j), sources_x_, first);
    if (piece.kind == PieceKind::kGap) {
      // The nodes are those of a Gauss rule, so the error is quadratic in what is left out.
      const double width = (piece.end - piece.start).real();
      const double rate = 2 * piece.end.real();
      // A long basis converges slowly and unevenly, and its last term says less.
      const double caution = std::max<double>(16, piece.size() * piece.size());
      piece_errors_[j] = caution * (rate * last * last + last_x * last_x / rate) / width;
    } else {
      const double aliasing = kAliasing / (piece.size() * piece.size());
      const double unresolved = last_x > 0 ? kUnresolved * last_x / total_x : 0;
      const double earlier = tail(system.earlier_rows(j), sources_x_, first);
      const double fall = earlier > 0 ? std::min(1.0, last_x / earlier) : 0;
      const double slow = kSlowDecay * fall * fall * fall;
      const double cancellation = std::min(kWorstAliasing, aliasing + unresolved + slow);
      piece_errors_[j] = 4 * cancellation * (last_x * largest + last * largest_x);
    }
  }
  // The phases of many gaps are rounded independently.
  result.floor += std::min(phase_errors, kIndependence * std::sqrt(squared_phase_errors));
  amplification_ = energy > measure ? energy / measure : 1;
  const double cut_off = std::max(plan.truncation * amplification_, beyond_free_ends(system));
  const double resolution = piece_errors_.sum() + left_out + cut_off;
  result.error = std::max(result.error, resolution + result.floor);
}

}  // namespace kdvrh::detail
