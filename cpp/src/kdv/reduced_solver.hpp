// Solves the equations at one point in a reduced basis, at a cost that is linear in the nodes.
#pragma once

#include <vector>

#include "equations.hpp"
#include "reduced_basis.hpp"

namespace kdvrh::detail {

class ReducedSolver {
 public:
  /// As LinearSolver::solve. Returns false if the mismatch may change q by more than `enough`.
  bool solve(const Collocation& system, const ReducedBasis& basis, const ReducedBasis::Seed& seed,
             const Jumps& jumps, const Equations& equations, double x, double t, double enough,
             double* sources, double* probes);
  /// A bound on what the last solve's mismatch changes q by.
  double effect() const { return effect_; }

 private:
  /// The probes of each function of the basis.
  void span(const ReducedBasis::Seed& seed, double x, double t);
  /// What each unknown adds to the basis's rows.
  void test();
  /// Finds the unknowns, and the rows that they leave.
  void solve_tested();
  void expand(double* sources, double* probes);
  double weigh_mismatch(const double* sources) const;
  void restore_weak_probes(const double* sources, double* probes);

  const Collocation* system_ = nullptr;
  const ReducedBasis* basis_ = nullptr;
  const Jumps* jumps_ = nullptr;
  const Equations* equations_ = nullptr;
  Index unknowns_ = 0;
  double effect_ = 0;
  Buffer<double> functions_, tested_, matrix_, solutions_, rows_, scratch_;
  Buffer<float> rough_;
  std::vector<int> pivots_, strips_;
};

}  // namespace kdvrh::detail
