#include "linear_solver.hpp"

#include <algorithm>

#include "nested_solve.hpp"

namespace kdvrh::detail {
namespace {

constexpr Index kMostPairsFactored = 24;  // unknowns; with more, iteration is quicker

}  // namespace

bool LinearSolver::solve(const Collocation& system, const Equations& equations, double enough,
                         const StopRequest& stop, double* sources, double* probes) {
  const Index slots = system.slots();
  const auto begin = [&] {
    std::fill_n(sources, 2 * slots, 0.0);
    std::copy_n(system.incident().data(), 2 * slots, probes);
  };
  work_ = 0;
  iterated_ = false;
  factors_.choose_singles(system, equations);
  if (equations.paired_size() > kMostPairsFactored || factors_.several()) {
    begin();
    iterated_ = factors_.factor(system, equations, stop) &&
                iteration_.solve(system, equations, factors_, enough, stop, sources, probes);
    work_ = factors_.work() + iteration_.work();
    if (iterated_) return true;
    if (stop && stop()) return false;
  }
  if (system.kernel().compressed() != nullptr) {
    begin();
    const double work = solve_nested(system, equations, stop, sources, probes);
    work_ += work;
    if (work > 0) return true;
    if (equations.size() > 2 * kMostDenseNodes || (stop && stop())) return false;
  }
  begin();
  factors_.choose_whole(equations);
  if (!factors_.factor(system, equations, stop)) return false;
  rows_.resize(equations.size());
  for (const Index j : {0, 1}) {
    equations.apply(probes + j * slots, rows_.data());
    for (double& row : rows_) row = -row;
    factors_.solve(rows_.data());
    equations.expand(rows_.data(), sources + j * slots);
  }
  work_ += factors_.work() + system.kernel().multiply(equations.spans(), sources, probes, scratch_);
  return true;
}

}  // namespace kdvrh::detail
