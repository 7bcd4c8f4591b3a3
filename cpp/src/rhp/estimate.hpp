// Solves on one mesh and estimates the error.
//
// Truncation is measured by each density's last coefficients, and rounding by the size of each
// equation's terms. Either may be magnified by the problem's conditioning, so each is fed back
// through the system as noise.
#pragma once

#include "rhp/representation.hpp"
#include "rhp/system.hpp"

namespace kdvrh::rhp::detail {

/// How well one panel is resolved.
struct Resolution {
  /// The truncation error beyond rounding, relative to Φ.
  double error = 0;
  /// The logarithm of the factor by which one more node reduces it.
  double decay = 0;
};

struct Attempt {
  Representation result;
  std::vector<Resolution> resolutions;
  /// The two parts of the error, relative to Φ. Infinite if the system is singular.
  double truncation = 0, rounding = 0;
  double scale = 0;

  double error() const { return truncation + rounding; }
};

Attempt solve_on(const Mesh& mesh, const std::vector<Pole>& poles, const Value& at_infinity, bool oversampled,
                 const std::function<void()>& poll);

}  // namespace kdvrh::rhp::detail
