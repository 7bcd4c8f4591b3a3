// Cuts curves where they meet or cross, and lists the branches at each junction.
#pragma once

#include <functional>
#include <vector>

#include "rhp/panel.hpp"

namespace kdvrh::rhp::detail {

/// Points closer than this, relative to a curve's extent, are one point computed in two ways.
inline constexpr double kSamePoint = 1e-13;

struct Branch {
  std::size_t stretch;
  bool incoming;
  double angle;
};

/// A point where stretches end, with their branches in anticlockwise order.
struct Junction {
  Complex point;
  std::vector<Branch> branches;
};

/// Stretches that meet only at their ends. Throws std::invalid_argument if two of the shapes
/// overlap or are tangent.
std::vector<Stretch> cut_contour(const std::vector<Shape>& shapes,
                                 const std::function<void()>& poll);

std::vector<Junction> find_junctions(const std::vector<Stretch>& stretches);

}  // namespace kdvrh::rhp::detail
