// Cauchy transforms, C[u](z) = (1/2πi) ∫ u(s) / (s - z) ds, of densities given at nodes.
//
// Each class fills a row of size() entries whose product with the nodal values is C[u](z). On the
// contour that is the mean of the two boundary values; add u/2 for the left side, -u/2 for the
// right.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "kdvrh/chebyshev.hpp"

namespace kdvrh {

/// A straight piece of contour that carries a polynomial density.
class Segment {
 public:
  /// Throws std::invalid_argument if the ends coincide or are not finite.
  Segment(Complex start, Complex end, Index size);

  Index size() const { return grid_.size(); }
  const ChebyshevGrid& grid() const { return grid_; }
  Complex node(Index i) const;
  /// The quadrature weight of node i, with ds included.
  Complex weight(Index i) const { return half_ * grid_.weights()[i]; }

  /// The row for any z but the two ends.
  void cauchy_row(Complex z, Complex* row) const;
  /// The row for the point of the segment with parameter -1 < s < 1.
  void mean_row(double s, Complex* row) const;
  /// The row for node i.
  void node_row(Index i, Complex* row) const;
  /// C[u](z) for the density with these nodal values.
  Complex cauchy(const Eigen::VectorXcd& values, Complex z) const;

 private:
  void standard_row(Complex plus_one, Complex minus_one, Complex* row) const;

  Complex start_, end_, half_;
  ChebyshevGrid grid_;
};

/// The point anchor + offset. Kept apart, they resolve distances far below the anchor's rounding.
struct Point {
  double anchor = 0;
  Complex offset = 0;
};

/// A real interval (b, a) that carries the density sqrt((s - b)/(a - s)) times a rational function.
///
/// With σ(z) = sqrt((z - b)/(z - a)), a pole is given by its σ > 0, and σ = 1 is infinity. Poles at
/// infinity give the Chebyshev basis; poles placed on nearby singularities give a basis whose size
/// grows only with the logarithm of their distance.
class Gap {
 public:
  /// One node for each pole; the first pole must be 1.
  Gap(double lower, double upper, std::vector<double> poles);

  /// Poles for densities that are analytic for `left` below b and `right` above a: at least
  /// `fewest`, and enough for the relative accuracy `accuracy`. A longer list extends a shorter
  /// one.
  static std::vector<double> choose_poles(double width, double left, double right, double accuracy,
                                          Index fewest = 1);

  Index size() const { return static_cast<Index>(poles_.size()); }
  double lower() const { return lower_; }
  double upper() const { return upper_; }
  Point node(Index i) const;
  double weight(Index i) const { return weights_[i]; }
  /// The point just below node i at which the Gauss rule also gives the principal value.
  Point dual_node(Index i) const;

  /// The row for any z but the two edges.
  void cauchy_row(const Point& z, Complex* row) const;
  /// The row for node i.
  void node_row(Index i, Complex* row) const;
  /// Takes nodal values to the coefficient of the last basis function, in the units of ∫ u ds.
  Eigen::RowVectorXd tail_row() const;

 private:
  double lower_, upper_;
  std::vector<double> poles_;
  Eigen::VectorXd from_lower_, to_upper_, weights_, dual_ratios_;
  Eigen::VectorXd nodal_;  // the function whose jump vanishes at the nodes, at the nodes
};

}  // namespace kdvrh
