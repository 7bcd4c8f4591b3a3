// What a background's gaps add to k and to 4k³: odd Cauchy transforms of two real densities.
#pragma once

#include <array>

#include "kdvrh/cauchy.hpp"
#include "numerics.hpp"

namespace kdvrh::detail {

class GapTransform {
 public:
  /// `p` and `w` hold the densities at the nodes of one gap after another.
  GapTransform(std::vector<Gap> gaps, Reals p, Reals w);

  /// p - k and w - 4k³ at k = anchor + offset; on a gap, their real parts.
  std::array<Complex, 2> operator()(double anchor, Complex offset) const;

 private:
  struct Extent {
    double middle, radius;  // outside this circle the Gauss rule is exact to rounding
    Index first;
  };

  std::vector<Gap> gaps_;
  std::vector<Extent> extents_;
  Reals p_, w_, nodes_, weights_;
};

}  // namespace kdvrh::detail
