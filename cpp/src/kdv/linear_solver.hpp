// Solves the equations at one point, for the two right-hand sides at once.
//
// A small system is factored. Any other goes to GMRES, preconditioned by the blocks of the gaps and
// the solitons, and is factored only if that does not converge.
#pragma once

#include <array>
#include <vector>

#include "collocation.hpp"
#include "equations.hpp"
#include "linalg/gmres.hpp"
#include "support/workers.hpp"

namespace kdvrh::detail {

class LinearSolver {
 public:
  /// Fills the active `sources`, and adds what they induce to the incident `probes`. An iteration
  /// stops at residuals that change q by `enough`. Returns false if the work was abandoned.
  bool solve(const Collocation& system, Equations& equations, double enough,
             const StopRequest& stop, double* sources, double* probes);
  /// About the nanoseconds that the last solve took, counted and not timed.
  double work() const { return work_; }
  bool iterated() const { return iterated_; }
  std::size_t bytes() const { return matrix_.size() * sizeof(double); }

 private:
  /// Consecutive unknowns that are factored together, and where their factors are kept.
  struct Group {
    Index first, size, storage;
  };

  bool factor_groups(const StopRequest& stop);
  void group_singles();
  void solve_groups(double* rows) const;
  bool iterate(double enough, const StopRequest& stop, double* sources);
  void induce(const double* sources, double* probes, bool everywhere);

  const Collocation* system_ = nullptr;
  Equations* equations_ = nullptr;
  std::vector<double> matrix_, rows_, trials_, induced_, scratch_;
  std::vector<int> pivots_;
  std::vector<Group> groups_;
  std::array<Gmres, 2> gmres_;
  double work_ = 0;
  bool iterated_ = false;
};

}  // namespace kdvrh::detail
