// Orders the points of one tile into lines, along which a solve can be carried.
#pragma once

#include <cstdint>
#include <vector>

#include "engine.hpp"

namespace kdvrh::detail {

using PointIndex = std::uint32_t;

/// Consecutive entries of an ordering.
struct Run {
  enum class Kind { kScattered, kRow, kColumn };

  PointIndex* first;
  Index count;
  Kind kind;
};

/// Reorders the indices of a run of scattered points, and returns the runs that they then form.
/// Unless `sort` is set, only lines that are in order already are found.
std::vector<Run> arrange(const Points& points, Run all, bool sort);

}  // namespace kdvrh::detail
