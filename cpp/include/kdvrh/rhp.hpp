// Row-vector and 2×2 Riemann-Hilbert problems: find Φ, analytic off a contour and some poles, with
// Φ⁺ = Φ⁻ G on the contour and a given value at infinity. The + side is on the left of a curve.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <limits>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "kdvrh/chebyshev.hpp"

namespace kdvrh::rhp {

namespace detail {
struct Shape;
struct Representation;
}  // namespace detail

/// A jump or a residue matrix. It converts to and from Eigen::Matrix2cd.
using Matrix = Eigen::Matrix<Complex, 2, 2, Eigen::DontAlign>;
/// A value of Φ: one row or two.
using Value = Eigen::Matrix<Complex, Eigen::Dynamic, 2, Eigen::DontAlign, 2, 2>;

/// An oriented curve. Angles are in radians. Bad geometry throws std::invalid_argument.
class Curve {
 public:
  static Curve segment(Complex start, Complex end);
  /// Runs outwards. One of infinite length is cut where its jump has decayed to the identity.
  static Curve ray(Complex start, double angle,
                   double length = std::numeric_limits<double>::infinity());
  /// Runs anticlockwise if end_angle > start_angle, and clockwise otherwise.
  static Curve arc(Complex center, double radius, double start_angle, double end_angle);
  /// Runs anticlockwise, so its + side is the inside.
  static Curve circle(Complex center, double radius);
  /// Runs anticlockwise. The semi-axis a points along `angle`, and b across it.
  static Curve ellipse(Complex center, double a, double b, double angle = 0);

  /// The same curve, run the other way.
  Curve reversed() const;
  const detail::Shape& shape() const { return *shape_; }

 private:
  explicit Curve(const detail::Shape& shape);

  std::shared_ptr<const detail::Shape> shape_;
};

/// Φ⁺(z) = Φ⁻(z) jump(z) on the curve. Curves may meet and cross, but not overlap or be tangent.
struct Piece {
  Curve curve;
  std::function<Matrix(Complex)> jump;
};

/// A simple pole at which Res Φ = lim Φ(z) matrix. The matrix's square must be zero.
struct Residue {
  Complex pole;
  Matrix matrix;
};

struct Problem {
  std::vector<Piece> pieces;
  std::vector<Residue> residues;
  /// One row for a vector problem.
  Value at_infinity = Matrix::Identity();
};

struct Options {
  /// The error to aim for, relative to the largest entry of Φ on the contour, or to 100 times
  /// that at infinity if that is less.
  double tol = 1e-10;
  /// No larger system is allocated. One of n complex unknowns takes 50n² to 100n² bytes.
  Index max_unknowns = 3000;
  /// If set, it is called many times a second, and may throw to abandon the work.
  std::function<void()> poll;
};

/// Φ. It is immutable, cheap to copy and safe to share between threads.
class Solution {
 public:
  explicit Solution(std::shared_ptr<const detail::Representation> data) : data_(std::move(data)) {}

  /// Φ(z). On the contour it is Φ⁺, and at a pole the entries that blow up are infinite.
  Value operator()(Complex z) const;
  /// Φ⁺(z) and Φ⁻(z); at a junction, their limits along the first piece that has z.
  /// Throws std::invalid_argument if z is not on the contour.
  std::pair<Value, Value> boundary_values(Complex z) const;
  /// The coefficient of z^-order in the expansion at infinity, for 0 <= order <= 100.
  Value coefficient(int order) const;
  /// The estimated absolute error of coefficient(order).
  double coefficient_error(int order) const;

  /// The estimated absolute error of Φ.
  double error() const;
  /// Empty if the tolerance was met; otherwise it says why not.
  const std::string& warning() const;
  /// The number of collocation points.
  Index points() const;
  const detail::Representation& representation() const { return *data_; }

 private:
  std::shared_ptr<const detail::Representation> data_;
};

/// Solves the problem, choosing the resolution. Check warning() on the result.
///
/// Throws std::invalid_argument for a malformed problem, such as one whose jumps are inconsistent
/// at a junction, and std::length_error if the jumps alone need more than max_unknowns.
Solution solve(const Problem& problem, const Options& options = {});

}  // namespace kdvrh::rhp
