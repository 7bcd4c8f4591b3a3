// A lens: the polygon with the fewest corners that stays near the heights of a survey.
#pragma once

#include "survey.hpp"

namespace kdvrh::detail {

/// Where a lens begins or ends on the real axis, and the finest scale that it has there.
struct Landing {
  double position, scale;
};

struct Lens {
  Side side;
  std::vector<Stroke> strokes;
  Reals position, height;  // its whole outline, with the negligible parts
  Index hidden = 0;        // the solitons under it
  double truncation = 0;   // the effect on q of those parts, and of ρ past an open end
  bool exhausted = false;
};

/// A lens from `start`, or from the imaginary axis if that is at zero, to `end`. It comes down
/// there unless the scale of `end` is zero. An open lens from the axis, or from a shield, is cut
/// short if the nodes run out. `shielded` is as for the Surveyor.
Lens lay_lens(const Problem& problem, const Corners& tile, Side side, double accuracy,
              Landing start, Landing end, const Delta* shielded);
/// A lens through given corners, with `density` nodes for each unit of its length.
Lens trace_lens(Side side, const Complexes& corners, double density);

}  // namespace kdvrh::detail
