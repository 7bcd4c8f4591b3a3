// Executes plans for many points, on several threads.
#pragma once

#include <vector>

#include "point_solver.hpp"

namespace kdvrh::detail {

/// The points from the end of the previous share up to `end` are solved with `system`.
struct Share {
  const Collocation* system;
  Index end;
};

/// Fills `results`, the same to the bit for any number of threads. Only the calling thread asks
/// `interrupted`, some twenty times a second; once it says true, the call returns false.
bool execute(const std::vector<Share>& shares, const double* x, const double* t,
             PointResult* results, int threads, const StopRequest& interrupted);

}  // namespace kdvrh::detail
