// A contour in the first quadrant, and the factorization of the jump that it belongs to.
#pragma once

#include <utility>

#include "kdv/plan.hpp"
#include "numerics.hpp"
#include "scattering/steps.hpp"

namespace kdvrh::detail {

/// On the radiation's contour; ρ is cut off where they run out.
inline constexpr double kMostContourNodes = 1400;

/// A straight part of the contour, and the number of nodes that its oscillation will need.
struct Stroke {
  PieceKind kind;
  Complex start, end;
  double nodes;
};

/// An interval of the real axis over which χ passes from one side to the other.
struct Step {
  double first, last;
  double noise;  // of log T there
};

struct Deformation {
  Side inner = Side::kRight;  // the side next to k = 0
  std::vector<Step> steps;
  std::vector<Stroke> strokes;  // from left to right
  Reals anchors;                // a piece near one of these measures its k from it
  /// For each gap that cannot stay whole, the cuts between its panels, with both edges.
  std::vector<Reals> gap_cuts;
  Index hidden = 0;  // the solitons under the inner lens, which need no unknowns
  double truncation = 0;
  bool exhausted = false;  // whether the nodes ran out before ρ did

  double anchor(double position) const {
    double best = 0;
    for (const double each : anchors) {
      const double distance = std::abs(position - each);
      if (distance < each / 2 && distance < std::abs(position - best)) best = each;
    }
    return best;
  }
};

}  // namespace kdvrh::detail
