// Carries one solve along a line with the Lax pair, at a cost that is linear in the nodes.
//
// The densities at a point are the initial value of a closed system of ordinary equations, in x or
// in t. Taylor steps advance it, and each leaves a polynomial that gives q at any point within it.
#pragma once

#include <vector>

#include "derivative.hpp"
#include "point_solver.hpp"
#include "resolution_watch.hpp"

namespace kdvrh::detail {

/// Along x, or along t while x moves at `velocity`.
struct Direction {
  bool in_time = false;
  double velocity = 0;
};

/// A solve, kept so that marches can start from it.
struct Seed {
  struct Start {
    Density density;
    Complex rate;     // the density grows like exp(rate·distance) while it is small
    double log_size;  // of its part in q
    double jump;      // its modulus; 0 if the density underflowed
    double noise;     // of a soliton's jump; negative for any other node
  };

  /// Takes the last solve. A node that can change q by `target` counts as large.
  void take(const PointSolver& solver, const Collocation& system, const PointResult& found,
            const Direction& direction, double target);

  PointResult result;
  const Collocation* solved = nullptr;
  std::vector<Start> starts;
  /// How far it can be carried backwards and forwards before its errors may have grown too much.
  double reach[2] = {0, 0};
};

class March {
 public:
  /// Where a march ended: q, its derivative along the line, and the length of a full step there.
  struct End {
    double q, derivative, step;
    double result;  // the scaled derivative that was asked for, and 0 if none was
  };

  /// Prepares to go the signed `distance` from a seed, with errors far below `target`.
  /// The results are those of `derivative`.
  void start(const Seed& seed, const Direction& direction, double distance, double target,
             const Derivative& derivative);
  /// About the nanoseconds that the whole distance will take.
  double work() const;
  /// Writes the results at `count` places, which are `stride` apart in both arrays and run away
  /// from the seed at `origin`. Returns false if the march broke down.
  bool run(const double* places, double origin, Index count, Index stride, PointResult* results,
           End& end);

 private:
  static constexpr Index kOrder = LaxView::kOrder;

  LaxView view();
  void load(const Seed& seed, double target);
  /// Expands about the present place, and chooses the step.
  void expand();
  /// The longest step in which a term of that size and order stays allowed in the derivative.
  double derivative_step(double size, Index order) const;
  void advance(double step);
  /// The error of q at the present place, beside that of the steps.
  PointResult uncertainty() const;
  /// Brings the growth, the stakes and the amplification up to the present place.
  void weigh();

  Direction direction_;
  Derivative derivative_;
  PointResult seed_;
  // Lengths are in units of `unit_`, and `span_` is the unit along the line.
  double unit_ = 1, span_ = 1, distance_ = 0, done_ = 0, step_ = 0, allowed_ = 0;
  double first_amplification_ = 1, amplification_ = 1;  // the mean |Ψ|², weighted by the jump
  Index nodes_ = 0, first_soliton_ = 0, last_soliton_ = 0;
  Buffer<double> rates_, weights_, u_, v_, scratch_;
  // For each node: its growth rate, its |weight|, that times |k|, and its |jump| at the seed.
  Buffer<double> growth_, sizes_, measures_, jumps_, noise_;
  // An error in a node that is still growing counts for what it will become: these are
  // exp(growth·distance) now, |weight| times its largest to come, and the node's stake.
  Buffer<double> grown_, eventual_, stakes_;
  std::vector<const Seed::Start*> chosen_;
  ResolutionWatch watch_;
  alignas(64) double transfer_[LaxView::kTransferSize] = {};
  double q_[kOrder + 1] = {}, q_x_[kOrder + 1] = {}, derived_[kOrder + 1] = {};
};

}  // namespace kdvrh::detail
