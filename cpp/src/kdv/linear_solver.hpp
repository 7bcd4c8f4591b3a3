// Solves the equations at one point, for one right-hand side after another.
//
// A small system is factored. A large one goes to GMRES with the compressed kernel, preconditioned
// by the blocks of neighbouring gaps, and is factored only if that does not converge.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <vector>

#include "collocation.hpp"
#include "equations.hpp"
#include "linalg/dense.hpp"

namespace kdvrh::detail {

/// Asked now and then during long work; true abandons it.
using StopRequest = std::function<bool()>;

class LinearSolver {
 public:
  LinearSolver(const DenseKernels& kernels, StopRequest stop);

  /// Starts on new equations; both arguments must outlive the solves.
  void reset(const Collocation& system, Equations& equations);
  /// Overwrites `rows` with the solution. An iteration stops at a residual of norm `enough`.
  /// Returns false if the work was abandoned.
  bool solve(double* rows, double enough);
  /// Adds what the sources induce at the probes; only `count` nodes from `first` have any.
  void induce(const Eigen::VectorXd& sources, Index first, Index count, Eigen::VectorXd& probes);

 private:
  /// Consecutive unknowns that are preconditioned together, and where their factors are kept.
  struct Group {
    Index first, size, storage;
  };

  bool factor();
  void factor_groups();
  void precondition(double* rows) const;
  bool iterate(double* rows, double enough);

  const DenseKernels& kernels_;
  StopRequest stop_;
  const Collocation* system_ = nullptr;
  Equations* equations_ = nullptr;
  bool factored_ = false;
  Eigen::VectorXd matrix_, sources_, probes_, trial_, scratch_;
  std::vector<int> pivots_;
  std::vector<Group> groups_;
  Eigen::MatrixXd basis_, hessenberg_;
};

}  // namespace kdvrh::detail
