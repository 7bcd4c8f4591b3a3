// Watches the last coefficients of the densities while a march carries them.
//
// A piece can be resolved at one seed and negligible at the next, and yet oscillate too fast for
// its nodes on the way. The two marches would agree on the same wrong value there.
#pragma once

#include <vector>

#include "collocation.hpp"

namespace kdvrh::detail {

class ResolutionWatch {
 public:
  void clear(const Collocation& system);
  /// Adds the next node that is carried. They come in ascending order.
  void add(Index node);
  /// The error of q that the resolution causes, from U_x at those nodes.
  double error(const double* re, const double* im) const;

 private:
  /// Of the two last coefficients, and of the density's size.
  struct Factors {
    double last, previous, mass;
  };
  struct Stretch {
    std::size_t piece;
    Index first, end;
  };

  const Collocation* system_ = nullptr;
  std::size_t piece_ = 0;
  std::vector<Factors> factors_;
  std::vector<Stretch> stretches_;
};

}  // namespace kdvrh::detail
