// The geometry of one curve: part of a line or of an ellipse.
#pragma once

#include "kdvrh/rhp.hpp"

namespace kdvrh::rhp::detail {

enum class Form { kLine, kArc, kLoop };

/// A line is origin + forward t. An arc is origin + forward e^{it} + backward e^{-it}, and a loop
/// is a whole turn of that with no ends. t runs from first to last, which may be downwards.
struct Shape {
  Form form;
  Complex origin, forward, backward;
  double first, last;

  Complex at(double t) const;
  /// dz/dt.
  Complex velocity(double t) const;
  /// 1 if t rises along the curve, -1 if it falls.
  double sense() const { return last > first ? 1 : -1; }
  /// A bound on |z|, which sets the size of rounding errors.
  double extent() const;
  /// The parameter of the point nearest to z, for z close to the curve.
  double nearest(Complex z) const;
  /// The distance to the curve for z close to it, and an upper bound elsewhere.
  double distance(Complex z) const { return std::abs(z - at(nearest(z))); }
  /// A polynomial of degree at most two in Re z and Im z that is zero on the whole line or ellipse.
  double level(Complex z) const;
};

}  // namespace kdvrh::rhp::detail
