// Solves the equations at one point, for the two right-hand sides at once.
//
// A small system is factored. Any other is iterated, and is factored only if that does not
// converge: by nested factors if it is compressed, and densely if those fail too.
#pragma once

#include <vector>

#include "block_factors.hpp"
#include "iteration.hpp"

namespace kdvrh::detail {

class LinearSolver {
 public:
  /// Writes the `sources`, and the `probes` that they and the incident waves give. An iteration
  /// stops at residuals that change q by `enough`. Returns false if the work was abandoned.
  bool solve(const Collocation& system, const Equations& equations, double enough,
             const StopRequest& stop, double* sources, double* probes);
  /// About the nanoseconds that the last solve took, counted and not timed.
  double work() const { return work_; }
  bool iterated() const { return iterated_; }
  /// A bound on what the residuals that it left change q by.
  double effect() const { return iterated_ ? iteration_.effect() : 0; }
  std::size_t bytes() const { return factors_.bytes(); }

 private:
  BlockFactors factors_;
  Iteration iteration_;
  std::vector<double> rows_, scratch_;
  double work_ = 0;
  bool iterated_ = false;
};

}  // namespace kdvrh::detail
