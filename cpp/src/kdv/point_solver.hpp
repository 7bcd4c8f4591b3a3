// Solves a plan at one point after another, reusing its memory. One solver serves one thread.
#pragma once

#include <optional>
#include <vector>

#include "collocation.hpp"
#include "equations.hpp"
#include "jumps.hpp"
#include "linear_solver.hpp"
#include "reduced_solver.hpp"

namespace kdvrh::detail {

/// An error of more targets than this is tried again in another way.
inline constexpr double kBearable = 2;
/// For a solve that other values start from, which magnify what an iteration leaves.
inline constexpr double kSeedCare = 0.05;

struct PointResult {
  double q = 0;
  double slope = 0;  // ∂q/∂x
  double error = 0;  // the whole estimate
  double floor = 0;  // the part of it that no finer plan removes
  /// The mean |Ψ|² on the radiation's contour, which multiplies every error in the jumps.
  double amplification = 1;
};

/// A node as the Lax pair sees it: as if it were on a right lens, or an unflipped soliton.
struct Density {
  Complex k;       // negated on a left lens, and for a flipped soliton
  Complex weight;  // q = Im Σ weight·slope
  Complex value, slope;
};

class PointSolver {
 public:
  /// The error is infinite if the system is singular or the work was abandoned. `care` scales the
  /// residual at which an iteration stops.
  PointResult solve(const Collocation& system, double x, double t,
                    const StopRequest& stop = nullptr, double care = 1);
  /// The same for a value that serves only itself, and need be no better than `target`.
  PointResult solve_within(double target, const Collocation& system, double x, double t,
                           const StopRequest& stop = nullptr);
  /// The same in a reduced basis, or nothing if that is not good enough so far from its seed.
  std::optional<PointResult> solve_reduced(double target, const Collocation& system,
                                           const ReducedBasis& basis,
                                           const ReducedBasis::Seed& seed, double x, double t);
  /// Whether it is, even at a point where the plan itself is not.
  bool reaches(double target, const Collocation& system, const ReducedBasis& basis,
               const ReducedBasis::Seed& seed, double x, double t);

  // What follows describes the last solve.
  const Jumps& jumps() const { return jumps_; }
  /// Those of Ψ and of Y.
  const double* probes() const { return probes_.data(); }
  bool iterated() const { return linear_.iterated(); }
  const std::vector<Density>& densities() const { return densities_; }
  /// Each piece's share of the error that comes from its resolution.
  const std::vector<double>& piece_errors() const { return piece_errors_; }
  /// Ψ₁(k), and the x-derivative of Ψ₁ exp(-i(p - k)x) over that exponential.
  std::pair<Complex, Complex> field(const Point& k) const;
  /// About the nanoseconds that it took.
  double work() const;
  std::size_t bytes() const { return linear_.bytes(); }

 private:
  /// What the estimate sums over the nodes.
  struct Budget;

  void begin(const Collocation& system, double x, double t);
  /// From the sources and the probes, whose residuals change q by at most `effect`.
  PointResult finish(double effect);
  /// Moves what each soliton uses to its first slot, so that all nodes read as complex numbers.
  void unflip();
  PointResult reconstruct();
  void estimate(PointResult& result, double effect);
  void weigh_piece(std::size_t piece, Budget& budget);
  double resolution_error(std::size_t piece, const Budget& budget) const;
  double beyond_free_ends() const;

  const Collocation* system_ = nullptr;
  LinearSolver linear_;
  ReducedSolver reduced_;
  Jumps jumps_;
  Equations equations_;
  Buffer<double> sources_, probes_;
  Buffer<double> moduli_;  // of the nodes of those four vectors
  std::vector<double> piece_errors_, sensitivities_;
  std::vector<Density> densities_;
};

}  // namespace kdvrh::detail
