// A contour in the first quadrant, and the factorization of the jump that it belongs to.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "kdv/plan.hpp"
#include "numerics.hpp"
#include "reflection.hpp"

namespace kdvrh::detail {

/// On a contour that cannot follow all of ρ, which is cut off where they run out.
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

/// An interval in which h lies between its bounds. There it gains a sum of Gaussians and their
/// mirror images, times a window that opens and closes over two steps. If the second step has no
/// length, it is a threshold c, and the sum is multiplied by √(c² - k²) instead.
struct Screen {
  Step rise, fall;
  Reals centres, widths, heights;

  bool rooted() const { return fall.first == fall.last; }
};

/// An interval of a screen with narrow resonances. The profile is cut in their well: the axis
/// carries the jump of the part on one side, and a lens of that side the remainder, over them.
struct Bridge {
  double first, last;
  Side side;
  std::shared_ptr<const Reflection> near, remainder;
  double noise;  // that the errors of the resonances' places bring to the remainder
};

/// What strong reflection adds to h.
struct Shield {
  std::vector<Screen> screens;
  Reals flipped;        // the κ of the solitons that it expects to be flipped
  double opaque_below;  // up to this k, δ and ρ cancel too closely for a bound on either to help
  /// The k in a rooted screen from which a lens passes over the threshold, and takes the jump's
  /// diagonal with it. It is infinite if there is none.
  double overpass;
  std::shared_ptr<const Reflection> source;  // of the lenses' jumps
  std::vector<Bridge> bridges;
};

/// The choice of h in δ = exp C[-h]. It is -χ log τ, and the shield's part if there is one.
struct Factorization {
  Side inner = Side::kRight;  // the side next to k = 0
  std::vector<Step> steps;
  Reals anchors;  // a piece near one of these measures its k from it
  std::optional<Shield> shield;

  double anchor(double position) const {
    double best = 0;
    for (const double each : anchors) {
      const double distance = std::abs(position - each);
      if (distance < each / 2 && distance < std::abs(position - best)) best = each;
    }
    return best;
  }

  /// The bridge that spans a real k, or null.
  const Bridge* bridge(double position) const {
    if (!shield) return nullptr;
    for (const Bridge& each : shield->bridges) {
      if (position > each.first && position < each.last) return &each;
    }
    return nullptr;
  }
};

struct Deformation : Factorization {
  std::vector<Stroke> strokes;  // from left to right
  /// For each gap that cannot stay whole, the cuts between its panels, with both edges.
  std::vector<Reals> gap_cuts;
  Index hidden = 0;  // the solitons under the inner lens, which need no unknowns
  double truncation = 0;
  bool exhausted = false;  // whether the nodes ran out before ρ did
};

}  // namespace kdvrh::detail
