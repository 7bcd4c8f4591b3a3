// Solves a plan at one point after another, reusing its memory. One solver serves one thread.
#pragma once

#include <Eigen/Core>

#include "collocation.hpp"
#include "equations.hpp"
#include "jumps.hpp"
#include "linalg/dense.hpp"
#include "linear_solver.hpp"

namespace kdvrh::detail {

struct PointResult {
  double q = 0;
  double slope = 0;  // ∂q/∂x
  double error = 0;  // the whole estimate
  double floor = 0;  // the part of it that no finer plan removes
};

class PointSolver {
 public:
  explicit PointSolver(const DenseKernels& kernels, StopRequest stop = nullptr);

  /// The error is infinite if the system is singular or the work was abandoned.
  PointResult solve(const Collocation& system, double x, double t);

  // What follows describes the last solve.
  const Jumps& jumps() const { return jumps_; }
  const Eigen::VectorXd& sources() const { return sources_; }
  const Eigen::VectorXd& sources_x() const { return sources_x_; }
  /// Each piece's share of the error that comes from its resolution.
  const Eigen::VectorXd& piece_errors() const { return piece_errors_; }
  /// The mean |Ψ|² on the radiation's contour, which multiplies every error in the jumps.
  double amplification() const { return amplification_; }

 private:
  bool solve_for(Eigen::VectorXd& sources, double enough);
  PointResult reconstruct(const Collocation& system) const;
  double beyond_free_ends(const Collocation& system) const;
  void estimate(const Collocation& system, PointResult& result);

  LinearSolver linear_;
  Jumps jumps_;
  Equations equations_;
  Eigen::VectorXd rows_, more_rows_, piece_errors_, sensitivities_;
  Eigen::VectorXd sources_, probes_, sources_x_, probes_x_, turning_;
  double amplification_ = 1;
};

}  // namespace kdvrh::detail
