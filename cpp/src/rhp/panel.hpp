// A stretch of a curve with nodes on it, and the Cauchy transform of a density given there.
//
// For a rational curve z(s), z'(s) / (z(s) - z) is a sum of 1 / (s - s_j) over the preimages s_j of
// z, less the same sum for infinity. So the transform on an arc of a circle or an ellipse is a few
// transforms on [-1, 1], and on a whole one it is a few Laurent series.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "kdvrh/cauchy.hpp"
#include "rhp/shape.hpp"

namespace kdvrh::rhp::detail {

/// Part of a piece. Stretches that meet have bitwise equal ends. An arc is at most half a turn.
struct Stretch {
  std::size_t piece;
  Shape shape;
  Complex start, end;

  bool closed() const { return shape.form == Form::kLoop; }
  std::array<Stretch, 2> halves() const;
};

/// The point anchor + offset. Kept apart, they keep a node's distance from a junction exact.
struct Location {
  Complex anchor;
  Complex offset = 0;

  Complex from(Complex origin) const { return (anchor - origin) + offset; }
  Complex value() const { return anchor + offset; }
};

/// A point of a panel: the distance of s from -1, or from 1. On a loop it is the angle.
struct Place {
  double offset;
  bool from_end = false;
};

class Panel {
 public:
  /// The size is rounded up: to odd on a loop, so that the modes pair up, and otherwise to even,
  /// which keeps nodes off the midpoint, where a symmetric problem may have a removable pole.
  Panel(const Stretch& stretch, Index size);

  const Stretch& stretch() const { return stretch_; }
  Index size() const { return size_; }
  Place node(Index i) const;
  /// A place between node i and the next.
  Place after_node(Index i) const;
  /// The quadrature weight of node i, with dz included.
  Complex weight(Index i) const;
  Location location(Place place) const;
  /// The place nearest to z, for z close to the panel. It is never quite an end.
  Place nearest(Complex z) const;

  /// Takes nodal values to their Cauchy transform at z, off the panel.
  void cauchy_row(const Location& z, Complex* row) const;
  /// Takes nodal values to the mean of the transform's two boundary values.
  void mean_row(Place place, Complex* row) const;
  /// Takes nodal values to the value at a place that is not a node.
  std::vector<double> interpolation_row(Place place) const;

  /// Chebyshev coefficients, or on a loop those of the powers 0, -1, 1, -2, 2, ...
  Eigen::VectorXcd coefficients(const Eigen::VectorXcd& values) const;
  Complex interpolate(const Eigen::VectorXcd& coefficients, Place place) const;

 private:
  std::array<Complex, 2> preimages(Complex offset, Complex base) const;
  Complex parameter(Complex step, bool from_end) const;
  Complex step(Place place) const;
  bool nearer_end(const Location& z) const;
  void add_standard(Complex offset, bool from_end, double factor, Complex* row) const;
  void add_laurent(Complex w, bool inside, double factor, Complex* row) const;
  void add_preimage(Complex step, bool from_end, Complex* row) const;

  Stretch stretch_;
  Index size_;
  bool elliptic_;
  std::optional<Segment> standard_;  // [0, 2], so that s + 1 keeps its precision
  std::vector<Complex> roots_;       // of unity, on a loop
  std::vector<Complex> constant_;    // the part of every row that comes from infinity
  // In the plane of w = e^{it}: the two ends, the chord between them, and e^{i(last - first)/2}.
  std::array<Complex, 2> ends_{};
  Complex chord_, bend_ = 1;
};

}  // namespace kdvrh::rhp::detail
