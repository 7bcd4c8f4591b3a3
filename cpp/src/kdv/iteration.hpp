// Solves the equations by iteration in single precision, with residuals in double.
//
// Each step is one Gauss-Seidel sweep along the contour, piece by piece and then the gaps and the
// solitons. The sweep also gives its product with the matrix, so it costs no more than that would.
// All vectors here are of slots.
#pragma once

#include <vector>

#include "block_factors.hpp"
#include "linalg/least_residual.hpp"

namespace kdvrh::detail {

class Iteration {
 public:
  /// As LinearSolver::solve, given the singles' factors. If it returns false, `sources` and
  /// `probes` hold nothing of use.
  bool solve(const Collocation& system, const Equations& equations, const BlockFactors& singles,
             double enough, const StopRequest& stop, double* sources, double* probes);
  /// About the nanoseconds that the last solve took.
  double work() const { return work_; }
  /// A bound on what its residuals change q by.
  double effect() const { return effect_; }

 private:
  using Pair = std::array<double, 2>;

  void prepare();
  /// Finds how much a residual at each node changes q, if the solution is near these vectors.
  void weigh_nodes(const double* sources, const double* probes);
  /// Improves both residuals, of these norms, as far as is needed or single precision can.
  bool find_corrections(const Pair& norms, const Pair& goals, const StopRequest& stop);
  void apply_corrections(const Pair& norms, const Pair& goals, double* sources, double* probes);
  void sweep(float* trials, float* images);
  void solve_singles(float* trials);
  void induce_roughly(const std::vector<int>& strips, Range columns, const float* sources,
                      float* probes);
  const std::vector<int>& strips_of(Range slots);

  const Collocation* system_ = nullptr;
  const Equations* equations_ = nullptr;
  const BlockFactors* singles_ = nullptr;
  Index slots_ = 0, steps_left_ = 0;
  double work_ = 0, effect_ = 0;
  Pair unseen_{};  // the norms of what rough products may have left out of the residuals
  LeastResidual space_;
  Buffer<double> influences_, residuals_, corrections_, induced_, rows_;
  Buffer<float> rough_mixes_, regularizer_, rough_corrections_, rough_induced_;
  std::vector<double> scratch_;
  std::vector<int> strips_;
};

}  // namespace kdvrh::detail
