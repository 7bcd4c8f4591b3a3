// Solves a plan at points on a line: directly at a few of them, and by marching in between.
//
// Marches set out from two neighbouring seeds and meet. How far they disagree there counts in the
// error, and if that is too far, another seed goes between them.
#pragma once

#include <deque>

#include "march.hpp"
#include "seeding.hpp"

namespace kdvrh::detail {

/// Points that ascend in x at one t, or in t along a direction.
struct Line {
  const double *x, *t;
  Index count;
  Direction direction;

  const double* places() const { return direction.in_time ? t : x; }
};

class LineSolver {
 public:
  /// Starts on a plan. What one line teaches about the reach of a march serves the next. If
  /// there is a `seeding`, lone points try its basis first.
  void begin(const Collocation& system, const Seeding* seeding, double target,
             const Derivative& derivative, const StopRequest& stop);
  void solve(const Line& line, PointResult* results);
  /// Solves at each point, wherever they lie.
  void solve_apart(const Line& points, PointResult* results);
  PointResult solve_alone(double x, double t);

  PointSolver& point_solver() { return solver_; }

 private:
  enum class Outcome { kDone, kTooFar, kTooSparse };

  PointResult solve_with(double care, double x, double t);
  void plant(Index point, Seed& seed);
  void solve_each(Index first, Index last);
  /// Fills in the points between two seeds. Those from seeds_[depth] on are free for more.
  void bridge(Index first, const Seed& from, Index last, const Seed& to, std::size_t depth);
  Outcome meet(Index first, const Seed& from, Index last, const Seed& to);

  const Collocation* system_ = nullptr;
  const Seeding* seeding_ = nullptr;
  const StopRequest* stop_ = nullptr;
  double target_ = 0, boldness_ = 1;
  Derivative derivative_;
  Line line_{};
  PointResult* results_ = nullptr;
  PointSolver solver_;
  March march_;
  Seed current_;
  std::deque<Seed> seeds_;
};

}  // namespace kdvrh::detail
