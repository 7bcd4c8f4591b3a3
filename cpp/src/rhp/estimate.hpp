// Solves on one mesh and estimates the error.
//
// Truncation is measured by each density's last coefficients, and rounding by the size of each
// equation's terms. Either may be magnified by the problem's conditioning, so each is fed back
// through the system as noise.
#pragma once

#include "rhp/consistency.hpp"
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

/// What stays the same from one mesh to the next.
struct Setting {
  std::vector<Pole> poles;
  std::vector<Mismatch> mismatches;
  Value at_infinity;
  std::function<void()> poll;
};

struct Attempt {
  Representation result;
  std::vector<Resolution> resolutions;
  /// The parts of the error, relative to Φ. The first two are infinite if the system is singular.
  double truncation = 0, rounding = 0, inconsistency = 0;

  double error() const { return truncation + rounding + inconsistency; }
};

Attempt solve_on(const Mesh& mesh, const Setting& setting, bool oversampled);

}  // namespace kdvrh::rhp::detail
