// Refines a mesh until the error estimate is met, or cannot be.
#pragma once

#include "rhp/estimate.hpp"

namespace kdvrh::rhp::detail {

inline constexpr double kJumpMargin = 0.01;  // jumps are resolved to this part of tol; Φ is rougher
inline constexpr double kSingular = 1e-2;    // rounding that is magnified to this leaves no answer
inline constexpr double kIllConditioned = 1e-12;  // more rounding than a sound problem has

struct Outcome {
  Attempt best;
  bool out_of_room = false;
};

/// Aims for the relative error `goal`, with at most `limit` equations on the contour.
Outcome adapt(Mesh mesh, const Mesher& mesher, const Setting& setting, double goal, Index limit);

}  // namespace kdvrh::rhp::detail
