// Interpolation and quadrature at Chebyshev points of the first kind.
#pragma once

#include <Eigen/Core>
#include <complex>

namespace kdvrh {

using Complex = std::complex<double>;
using Index = Eigen::Index;

inline constexpr double kPi = 3.14159265358979323846;

/// The zeros of T_n in ascending order, with the weights that go with them.
class ChebyshevGrid {
 public:
  /// Throws std::invalid_argument unless 1 <= size <= 4096.
  explicit ChebyshevGrid(Index size);

  Index size() const { return nodes_.size(); }
  const Eigen::VectorXd& nodes() const { return nodes_; }
  /// 1 + node, to full relative precision; read it backwards for 1 - node.
  const Eigen::VectorXd& from_left() const { return from_left_; }
  /// Fejér's quadrature weights on [-1, 1].
  const Eigen::VectorXd& weights() const { return weights_; }
  /// The barycentric weights 1 / T_n'(node).
  const Eigen::VectorXd& barycentric() const { return barycentric_; }

  /// The row that takes values at the nodes to the coefficient of T_degree.
  Eigen::RowVectorXd coefficient_row(Index degree) const;
  /// The Chebyshev coefficients of the polynomial through `values`.
  Eigen::VectorXcd coefficients(const Eigen::VectorXcd& values) const;

 private:
  Eigen::VectorXd cosines_;  // cos(jπ/2n) over one period
  Eigen::VectorXd nodes_, from_left_, weights_, barycentric_;
};

/// The sum of coefficients[j] T_j(x).
Complex chebyshev_sum(const Eigen::VectorXcd& coefficients, Complex x);

}  // namespace kdvrh
