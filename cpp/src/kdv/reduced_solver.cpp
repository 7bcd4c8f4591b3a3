#include "reduced_solver.hpp"

#include <algorithm>
#include <cmath>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kLargestLog = 100;  // of the exponential; it is reached only where no jump is
constexpr Index kSlotsAtOnce = 32;   // whose rows stay in the first cache
constexpr double kWeakJump = 1e-6;   // under it, the moments say little of a probe

}  // namespace

bool ReducedSolver::solve(const Collocation& system, const ReducedBasis& basis,
                          const ReducedBasis::Seed& seed, const Jumps& jumps,
                          const Equations& equations, double x, double t, double enough,
                          double* sources, double* probes) {
  system_ = &system;
  basis_ = &basis;
  jumps_ = &jumps;
  equations_ = &equations;
  unknowns_ = 2 * ReducedBasis::kDegrees + static_cast<Index>(equations.singles().size());
  span(seed, x, t);
  test();
  solve_tested();
  expand(sources, probes);
  effect_ = weigh_mismatch(sources);
  if (!(effect_ <= enough)) return false;
  restore_weak_probes(sources, probes);
  return true;
}

// A jump has changed by g² since the seed. A probe takes 1/g on a lens, and g on the axis, where
// it is of the other component.
void ReducedSolver::span(const ReducedBasis::Seed& seed, double x, double t) {
  const Index slots = system_->slots(), nodes = basis_->paired() / 2;
  double *logs = scratch_.zeros(2 * slots), *carried = logs + slots;
  auto* factors = reinterpret_cast<Complex*>(logs);
  for (Index j = 0; j < static_cast<Index>(seed.flipped.size()); ++j) {
    if (jumps_->flipped(j) == (seed.flipped[j] != 0)) continue;
    Eigen::VectorXcd::Map(factors, nodes) +=
        (jumps_->flipped(j) ? 0.5 : -0.5) * system_->contour_shifts().col(j).head(nodes);
  }
  const double dx = x - seed.x, dt = t - seed.t;
  for (std::size_t j = 0; system_->offset(j) < nodes; ++j) {
    const Piece& piece = system_->plan().pieces[j];
    const double power = piece.kind == PieceKind::kRealSegment ? 1 : -1, sign = side(piece.kind);
    const double common = dx * piece.p_common + dt * piece.w_common;
    Complex* factor = factors + system_->offset(j);
    for (const Node& node : piece.nodes) {
      const Complex log = power * (*factor + sign * times_i(common + (dx * node.p + dt * node.w)));
      *factor++ = {std::clamp(log.real(), -kLargestLog, kLargestLog), log.imag()};
    }
  }
  const Kernels& kernels = best_kernels();
  kernels.exponentiate(logs, padded(nodes));
  double* function = functions_.hold(2 * ReducedBasis::kDegrees * slots);
  for (const Index problem : {0, 1}) {
    kernels.multiply_each(logs, &seed.probes[problem * slots], padded(nodes), carried);
    for (Index degree = 0; degree < ReducedBasis::kDegrees; ++degree, function += slots) {
      kernels.multiply_each(carried, basis_->polynomial(degree), padded(nodes), function);
    }
  }
}

// With the probes Q and the sources -MQ, the rows are those of the incident wave, less (T + KM) Q.
void ReducedSolver::test() {
  const Kernels& kernels = best_kernels();
  const Index slots = system_->slots(), rows = basis_->rows(), count = 2 * ReducedBasis::kDegrees;
  const double *direct = equations_->mixes() + slots, *crossed = direct + slots;
  double *tested = tested_.zeros(rows * unknowns_), *mixed = scratch_.hold(rows * kSlotsAtOnce);
  for (Index first = 0; first < basis_->paired(); first += kSlotsAtOnce) {
    const Index depth = std::min(kSlotsAtOnce, basis_->paired() - first);
    kernels.mix_columns(basis_->induced(first), rows, depth, direct + first, crossed + first,
                        basis_->tests(first), padded(ReducedBasis::kTests), mixed);
    kernels.multiply_matrices(mixed, rows, depth, &functions_[first], slots, count, tested, rows);
  }
  tested += count * rows;
  for (const Equations::Single& single : equations_->singles()) {
    const auto induced = [&](Index slot) {
      return Eigen::ArrayXd::Map(basis_->induced(slot), rows);
    };
    Eigen::ArrayXd::Map(tested, rows) = -single.direction.real() * induced(single.slot) -
                                        single.direction.imag() * induced(single.slot + 1);
    tested += rows;
  }
}

void ReducedSolver::solve_tested() {
  const Kernels& kernels = best_kernels();
  const Index rows = basis_->rows(), count = 2 * ReducedBasis::kDegrees, n = unknowns_;
  const Index stride = padded_stride(n), shift = ReducedBasis::kTests - basis_->paired();
  const std::vector<Equations::Single>& singles = equations_->singles();
  const auto equations_of = [&](const double* own, double* entry) {
    entry = std::copy_n(own, count, entry);
    for (const Equations::Single& single : singles) {
      const double* probe = own + (shift + single.slot);
      *entry++ = single.mix.real() * probe[0] + single.mix.imag() * probe[1];
    }
  };
  double* matrix = matrix_.hold(stride * n);
  for (Index j = 0; j < n; ++j) {
    equations_of(&tested_[j * rows], matrix + j * stride);
    if (j >= count) matrix[j * stride + j] -= singles[j - count].diagonal;
  }
  pivots_.resize(n);
  kernels.factor(matrix, n, stride, pivots_.data(), 0, n);
  double *solutions = solutions_.hold(2 * n), *left = rows_.zeros(2 * rows);
  for (const Index j : {0, 1}) {
    equations_of(basis_->incident(j), solutions + j * n);
    kernels.solve(matrix, n, stride, pivots_.data(), solutions + j * n);
  }
  kernels.multiply_two(tested_.data(), rows, n, rows, solutions, n, left, rows);
  for (Index i = 0; i < 2 * rows; ++i) left[i] = basis_->incident(0)[i] - left[i];
}

void ReducedSolver::expand(double* sources, double* probes) {
  const Index slots = system_->slots(), paired = basis_->paired();
  const Index count = 2 * ReducedBasis::kDegrees;
  std::fill_n(probes, 2 * slots, 0.0);
  std::fill_n(sources, 2 * slots, 0.0);
  best_kernels().multiply_two(functions_.data(), paired, count, slots, solutions_.data(), unknowns_,
                              probes, slots);
  equations_->subtract_rows(scratch_.zeros(2 * slots), probes, sources);
  for (const Index j : {0, 1}) {
    std::copy_n(&rows_[j * basis_->rows() + ReducedBasis::kTests], 2 * system_->size() - paired,
                probes + j * slots + paired);
    const double* unknown = &solutions_[j * unknowns_ + count];
    for (const Equations::Single& single : equations_->singles()) {
      sources[j * slots + single.slot] = *unknown * single.direction.real();
      sources[j * slots + single.slot + 1] = *unknown++ * single.direction.imag();
    }
  }
}

// Mismatches m₀ and m₁ change q by 4·mass·(m₀ (v + 2n₁u) + m₁ u). Their first moments vanish, so
// their norms are those of the next few, or of the rounding in a sum that may cancel.
double ReducedSolver::weigh_mismatch(const double* sources) const {
  const Index slots = system_->slots(), rows = basis_->rows(), count = 2 * ReducedBasis::kDegrees;
  const auto view = [](const double* data, Index size) { return Eigen::VectorXd::Map(data, size); };
  const double n1 = view(system_->moments().data(), slots).dot(view(sources, slots));
  const auto* densities = reinterpret_cast<const Complex*>(sources);
  double squares[2] = {0, 0};
  for (Index i = 0; i < basis_->paired() / 2; ++i) {
    squares[0] +=
        basis_->dual_weight(i) * squared(densities[slots / 2 + i] + 2 * n1 * densities[i]);
    squares[1] += basis_->dual_weight(i) * squared(densities[i]);
  }
  double mismatches[2], total = 0;
  for (const Index j : {0, 1}) {
    mismatches[j] = view(&rows_[j * rows + count], ReducedBasis::kTests - count).norm();
  }
  for (Index l = 0; l < count; ++l) {
    const double size = kEpsilon * view(&tested_[l * rows], count).cwiseAbs().maxCoeff();
    for (const Index j : {0, 1}) mismatches[j] += size * std::abs(solutions_[j * unknowns_ + l]);
  }
  for (const Index j : {0, 1}) total += 4 * mismatches[j] * std::sqrt(squares[j]);
  return total;
}

// The estimate weighs what was cut off by the probes at the contour's ends.
void ReducedSolver::restore_weak_probes(const double* sources, double* probes) {
  const Index slots = system_->slots(), nodes = basis_->paired() / 2;
  const auto weak = [&](Index node) { return jumps_->size(node) < kWeakJump; };
  strips_.clear();
  for (Index i = 0; i < nodes; ++i) {
    const auto strip = static_cast<int>(2 * i / kStrip);
    if (weak(i) && (strips_.empty() || strips_.back() != strip)) strips_.push_back(strip);
  }
  if (strips_.empty()) return;
  float *rough = rough_.zeros(4 * slots), *induced = rough + 2 * slots;
  std::transform(sources, sources + 2 * slots, rough,
                 [](double u) { return static_cast<float>(u); });
  for (const Equations::Span& span : equations_->spans()) {
    system_->kernel().multiply_roughly(strips_, span, rough, induced);
  }
  for (Index i = 0; i < nodes; ++i) {
    if (!weak(i)) continue;
    for (const Index at : {2 * i, 2 * i + 1, slots + 2 * i, slots + 2 * i + 1}) {
      probes[at] = system_->incident()[at] + induced[at];
    }
  }
}

}  // namespace kdvrh::detail
