#include "kdvrh/chebyshev.hpp"

#include <cmath>
#include <stdexcept>
#include <string>
#include <unordered_map>

namespace kdvrh {
namespace {

constexpr Index kLargestGrid = 4096;  // the transforms are dense; split the contour instead
constexpr Index kLargestKept = 128;   // a plan needs dozens of such grids, of a few sizes

}  // namespace

ChebyshevGrid::ChebyshevGrid(Index size) {
  if (size < 1 || size > kLargestGrid) {
    throw std::invalid_argument("a Chebyshev grid has 1 to " + std::to_string(kLargestGrid) +
                                " nodes, not " + std::to_string(size));
  }
  thread_local std::unordered_map<Index, ChebyshevGrid> known;
  if (const auto found = known.find(size); found != known.end()) {
    *this = found->second;
    return;
  }
  const Index n = size;
  const double step = kPi / (2.0 * n);
  cosines_.resize(4 * n);
  for (Index j = 0; j <= n; ++j) {
    const double value = std::sin((n - j) * step);
    cosines_[j] = cosines_[(4 * n - j) % (4 * n)] = value;
    cosines_[2 * n - j] = cosines_[2 * n + j] = -value;
  }
  nodes_.resize(n);
  from_left_.resize(n);
  barycentric_.resize(n);
  for (Index i = 0; i < n; ++i) {
    const double half_sine = std::sin((i + 0.5) * step);
    nodes_[i] = -cosines_[2 * i + 1];
    from_left_[i] = 2 * half_sine * half_sine;
    barycentric_[i] = ((n - 1 - i) % 2 == 0 ? 1.0 : -1.0) * cosines_[std::abs(n - 2 * i - 1)] / n;
  }
  weights_ = Eigen::VectorXd::Zero(n);
  for (Index degree = 0; degree < n; degree += 2) {
    weights_ += coefficient_row(degree).transpose() * (2.0 / (1 - degree * degree));
  }
  if (size <= kLargestKept) known.emplace(size, *this);
}

Eigen::RowVectorXd ChebyshevGrid::coefficient_row(Index degree) const {
  const Index n = size();
  if (degree < 0 || degree >= n) throw std::invalid_argument("degree is outside the grid's range");
  const double scale = (degree == 0 ? 1.0 : 2.0) * (degree % 2 == 0 ? 1.0 : -1.0) / n;
  Eigen::RowVectorXd row(n);
  for (Index i = 0, angle = degree; i < n; ++i) {
    row[i] = scale * cosines_[angle];
    angle += 2 * degree;
    if (angle >= 4 * n) angle -= 4 * n;
  }
  return row;
}

Eigen::VectorXcd ChebyshevGrid::coefficients(const Eigen::VectorXcd& values) const {
  if (values.size() != size()) throw std::invalid_argument("values needs one entry for each node");
  Eigen::VectorXcd result(size());
  for (Index degree = 0; degree < size(); ++degree) {
    result[degree] = coefficient_row(degree).transpose().cwiseProduct(values).sum();
  }
  return result;
}

Complex chebyshev_sum(const Eigen::VectorXcd& coefficients, Complex x) {
  Complex current = 0.0;
  Complex previous = 0.0;
  for (Index j = coefficients.size() - 1; j >= 0; --j) {
    const Complex next = coefficients[j] + 2.0 * x * current - previous;
    previous = current;
    current = next;
  }
  return current - x * previous;
}

}  // namespace kdvrh
