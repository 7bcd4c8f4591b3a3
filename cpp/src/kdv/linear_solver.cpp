#include "linear_solver.hpp"

#include <algorithm>
#include <cmath>

namespace kdvrh::detail {
namespace {

constexpr Index kColumnsBetweenChecks = 96;  // a tenth of a second at the largest size
constexpr Index kMostPairsFactored = 24;     // unknowns; with more, iteration is quicker
constexpr Index kMostSinglesFactored = 200;  // on gaps; more are cut into groups
constexpr Index kGroupSize = 40;
constexpr Index kUnknownsPerIteration = 3;  // past that, factoring would have been much quicker
constexpr Index kIterationLimits[] = {30, 300};
constexpr double kProductsPerNanosecond = 12;

}  // namespace

bool LinearSolver::solve(const Collocation& system, Equations& equations, double enough,
                         const StopRequest& stop, double* sources, double* probes) {
  system_ = &system;
  equations_ = &equations;
  const Index n = equations.size(), slots = system.slots();
  work_ = 0;
  rows_.resize(2 * n);
  pivots_.resize(n);
  for (const Index j : {0, 1}) equations.apply(nullptr, probes + j * slots, rows_.data() + j * n);
  for (double& row : rows_) row = -row;

  group_singles();
  const bool iterates = equations.paired_size() > kMostPairsFactored || groups_.size() > 1;
  iterated_ = iterates && factor_groups(stop) && iterate(enough, stop, sources);
  if (!iterated_) {
    groups_.assign(1, {0, n, 0});
    if ((iterates && stop && stop()) || !factor_groups(stop)) return false;
    for (const Index j : {0, 1}) solve_groups(rows_.data() + j * n);
  }
  for (const Index j : {0, 1}) equations.expand(rows_.data() + j * n, sources + j * slots);
  induce(sources, probes, true);
  return true;
}

// The radiation's equations are of the second kind and need no help; gaps and solitons do.
void LinearSolver::group_singles() {
  const Index paired = equations_->paired_size();
  groups_.assign(1, {paired, equations_->size() - paired, 0});
  if (groups_[0].size <= kMostSinglesFactored) return;
  const std::vector<Piece>& pieces = system_->plan().pieces;
  std::vector<Group> parts{{paired, 0, 0}};
  Index on_gaps = 0;
  for (std::size_t j = 0; j < pieces.size(); ++j) {
    if (is_paired(pieces[j].kind)) continue;
    const bool continues = pieces[j].kind == PieceKind::kGapPanel && !pieces[j].root_at_start;
    if (const Group last = parts.back(); last.size >= kGroupSize && !continues) {
      parts.push_back(
          {last.first + last.size, 0, last.storage + last.size * padded_stride(last.size)});
    }
    for (Index node = system_->offset(j); node < system_->offset(j + 1); ++node) {
      parts.back().size += equations_->active(node) ? 1 : 0;
    }
    if (is_gap(pieces[j].kind)) on_gaps += pieces[j].size();
  }
  if (on_gaps > kMostSinglesFactored) groups_ = parts;
}

bool LinearSolver::factor_groups(const StopRequest& stop) {
  const Group& last = groups_.back();
  const std::size_t storage = last.storage + last.size * padded_stride(last.size);
  if (matrix_.size() < storage) matrix_.resize(storage);
  for (const auto [first, n, place] : groups_) {
    double* block = matrix_.data() + place;
    equations_->assemble(*system_, first, first + n, block, padded_stride(n));
    for (Index column = 0; column < n; column += kColumnsBetweenChecks) {
      if (column > 0 && stop && stop()) return false;
      best_kernels().factor(block, n, padded_stride(n), pivots_.data() + first, column,
                            std::min(n, column + kColumnsBetweenChecks));
    }
    work_ += n * (40 + n * (2 + n / (3 * kProductsPerNanosecond)));
  }
  return true;
}

void LinearSolver::solve_groups(double* rows) const {
  for (const auto [first, n, place] : groups_) {
    if (n == 0) continue;
    best_kernels().solve(matrix_.data() + place, n, padded_stride(n), pivots_.data() + first,
                         rows + first);
  }
}

void LinearSolver::induce(const double* sources, double* probes, bool everywhere) {
  const Index slots = system_->slots();
  if (const CompressedKernel* compressed = system_->compressed(); compressed != nullptr) {
    compressed->multiply(sources, probes, slots, scratch_);
    work_ += 2 * compressed->entries() / kProductsPerNanosecond;
    return;
  }
  const Eigen::MatrixXd& kernel = system_->kernel();
  for (const Equations::Span& from : equations_->spans()) {
    const Index columns = std::min(from.count, kernel.cols() - from.first);
    const auto add = [&](const Equations::Span& to) {
      best_kernels().multiply_two(&kernel(to.first, from.first), to.count, columns, kernel.rows(),
                                  sources + from.first, slots, probes + to.first, slots);
      work_ += 2 * to.count * columns / kProductsPerNanosecond;
    };
    if (everywhere) {
      add({0, (2 * system_->size() + 3) / 4 * 4});
    } else {
      std::for_each(equations_->spans().begin(), equations_->spans().end(), add);
    }
  }
}

// Leaves the right-hand sides as they were unless it converges.
bool LinearSolver::iterate(double enough, const StopRequest& stop, double* sources) {
  const Index n = equations_->size(), slots = system_->slots();
  const Index most =
      std::clamp(n / kUnknownsPerIteration, kIterationLimits[0], kIterationLimits[1]);
  if (!std::all_of(rows_.begin(), rows_.end(), [](double row) { return std::isfinite(row); })) {
    return false;
  }
  trials_.resize(2 * n);
  for (const Index j : {0, 1}) {
    gmres_[j].start(rows_.data() + j * n, n, enough * system_->unit_residuals()[j]);
  }
  for (Index step = 0; !gmres_[0].converged() || !gmres_[1].converged(); ++step) {
    if (step == most || (system_->compressed() != nullptr && stop && stop())) return false;
    for (const Index j : {0, 1}) {
      if (gmres_[j].converged()) continue;
      double* trial = trials_.data() + j * n;
      std::copy_n(gmres_[j].vector(), n, trial);
      solve_groups(trial);
      equations_->expand(trial, sources + j * slots);
    }
    induced_.assign(2 * slots, 0);
    induce(sources, induced_.data(), false);
    for (const Index j : {0, 1}) {
      if (gmres_[j].converged()) continue;
      equations_->apply(trials_.data() + j * n, induced_.data() + j * slots, gmres_[j].product());
      gmres_[j].advance();
      work_ += 100 + n * (1 + 4 * step / kProductsPerNanosecond);
    }
  }
  for (const Index j : {0, 1}) {
    gmres_[j].solution(rows_.data() + j * n);
    solve_groups(rows_.data() + j * n);
  }
  return true;
}

}  // namespace kdvrh::detail
