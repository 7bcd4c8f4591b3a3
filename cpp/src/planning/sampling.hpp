// A first count of each piece's nodes. The jump alone, at the tile's corners, suggests it, and
// shows what can be cut off.
#pragma once

#include "pieces.hpp"

namespace kdvrh::detail {

inline constexpr Index kFewestNodes = 6;
inline constexpr Index kLargestPiece = 160;

struct Sampled {
  std::vector<Stretch> stretches;
  double truncation = 0;  // the effect on q of what was cut off, or is aliased unseen
};

/// The radiation's pieces.
Sampled sample_contour(const PieceMaker& maker, const Corners& tile, double accuracy);
/// The gaps' pieces, from what is known of their bases.
std::vector<Stretch> gap_stretches(const PieceMaker& maker, double accuracy);

}  // namespace kdvrh::detail
