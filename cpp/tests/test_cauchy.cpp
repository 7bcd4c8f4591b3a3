#include <doctest/doctest.h>

#include <cmath>
#include <vector>

#include "kdvrh/cauchy.hpp"

using kdvrh::Complex;
using kdvrh::Index;
using kdvrh::kPi;

namespace {

constexpr double kAllowed = 1e-13;
const Complex kI(0, 1);

Complex dot(const std::vector<Complex>& row, const Eigen::VectorXcd& values) {
  Complex sum = 0;
  for (Index i = 0; i < values.size(); ++i) sum += row[i] * values[i];
  return sum;
}

// C[T_degree](z) on [-1, 1] by the three-term recurrence in extended precision; for z near it.
Complex chebyshev_cauchy(int degree, Complex point, bool mean) {
  using Wide = std::complex<long double>;
  const Wide z = point;
  Wide current = std::log((z - 1.0L) / (z + 1.0L));
  if (mean) current.imag(0);
  Wide next = z * current + 2.0L;
  for (int n = 1; n <= degree; ++n) {
    const Wide after = 2.0L * z * next - current + (n % 2 == 0 ? 4.0L / (1 - n * n) : 0.0L);
    current = next;
    next = after;
  }
  return Complex(current) / (2 * kPi * kI);
}

}  // namespace

TEST_CASE("Chebyshev coefficients and weights are exact for polynomials") {
  const kdvrh::ChebyshevGrid grid(9);
  const Eigen::VectorXcd values = grid.nodes().array().pow(4).cast<Complex>();
  const Eigen::VectorXcd coefficients = grid.coefficients(values);
  CHECK(std::abs(coefficients[0] - 0.375) < 1e-15);
  CHECK(std::abs(coefficients[2] - 0.5) < 1e-15);
  CHECK(std::abs(coefficients[4] - 0.125) < 1e-15);
  CHECK(std::abs(grid.weights().dot(values.real()) - 0.4) < 1e-15);
  CHECK(std::abs(kdvrh::chebyshev_sum(coefficients, {0.3, 0.2}) - std::pow(Complex(0.3, 0.2), 4)) <
        1e-15);
  CHECK_THROWS_AS(kdvrh::ChebyshevGrid(0), std::invalid_argument);
}

TEST_CASE("a segment transforms a rational density at every distance") {
  const Complex start(0.2, 0.1), end(1.5, 0.9), pole(0.3, 2.0);
  const auto logarithm = [&](Complex z) { return std::log((z - end) / (z - start)); };
  for (const Index n : {32, 57, 200}) {
    const kdvrh::Segment segment(start, end, n);
    Eigen::VectorXcd values(n);
    for (Index i = 0; i < n; ++i) values[i] = 1.0 / (segment.node(i) - pole);
    for (const Complex base : {start, segment.node(0), segment.node(n / 3), end}) {
      for (int exponent = -12; exponent <= 6; ++exponent) {
        for (const double angle : {1.3, 2.9, -0.4, -2.0}) {
          const Complex z = base + std::polar(std::pow(10.0, exponent), angle);
          const Complex exact = (logarithm(z) - logarithm(pole)) / (z - pole) / (2 * kPi * kI);
          CHECK(std::abs(segment.cauchy(values, z) - exact) < kAllowed);
        }
      }
    }
  }
}

TEST_CASE("a segment transforms its highest polynomial on and near the contour") {
  const int n = 40;
  const kdvrh::Segment segment(-1.0, 1.0, n);
  Eigen::VectorXcd values(n);
  for (Index i = 0; i < n; ++i) values[i] = segment.grid().coefficient_row(n - 1)[i] * (n / 2.0);
  std::vector<Complex> row(n);
  for (Index i = 0; i < n; ++i) {
    const Complex x = segment.node(i);
    segment.node_row(i, row.data());
    CHECK(std::abs(dot(row, values) - chebyshev_cauchy(n - 1, x, true)) < kAllowed);
    segment.mean_row(0.9 * x.real(), row.data());
    CHECK(std::abs(dot(row, values) - chebyshev_cauchy(n - 1, 0.9 * x, true)) < kAllowed);
    for (const double height : {1e-9, -1e-3, 0.07, 0.08, -0.15}) {
      const Complex z = x + kI * height * std::sqrt(1.0 - x * x);
      CHECK(std::abs(segment.cauchy(values, z) - chebyshev_cauchy(n - 1, z, false)) < kAllowed);
    }
  }
}

TEST_CASE("a gap transforms a density with a singularity just outside it") {
  const double b = 1, a = 2;
  for (const double clearance : {1.0, 1e-3, 1e-10}) {
    const kdvrh::Gap gap(b, a, kdvrh::Gap::choose_poles(a - b, clearance, 1, 1e-16));
    CHECK(gap.size() < 110);
    // 1/(σ + s) is analytic off the gap, and its jump has a pole 1.7 clearances below b.
    const double s = std::sqrt(1.7 * clearance / (1 + 1.7 * clearance));
    const auto function = [&](Complex sigma) { return s / (sigma + s) - s / (1 + s); };
    const auto sigma_at = [&](const kdvrh::Point& z) {
      return std::sqrt((z.anchor - b + z.offset) / (z.anchor - a + z.offset));
    };
    Eigen::VectorXcd values(gap.size());
    for (Index i = 0; i < gap.size(); ++i) {
      const Complex above = -kI * std::abs(sigma_at(gap.node(i)));
      values[i] = function(above) - function(-above);
    }
    std::vector<Complex> row(gap.size());
    for (Index i = 0; i < gap.size(); ++i) {
      const kdvrh::Point node = gap.node(i);
      gap.node_row(i, row.data());
      CHECK(std::abs(dot(row, values) - function(sigma_at(node)).real()) < kAllowed);
      gap.cauchy_row(node, row.data());
      CHECK(std::abs(dot(row, values) - function(sigma_at(node)).real()) < kAllowed);
      for (const double height : {1e-14, -1e-7, 1e-2, -1.0, 1e5}) {
        const kdvrh::Point z{node.anchor, node.offset + kI * height};
        gap.cauchy_row(z, row.data());
        CHECK(std::abs(dot(row, values) - function(sigma_at(z))) < kAllowed);
      }
    }
  }
}

TEST_CASE("degenerate pieces are refused") {
  CHECK_THROWS_AS(kdvrh::Segment(1.0, 1.0, 4), std::invalid_argument);
  CHECK_THROWS_AS(kdvrh::Gap(2, 1, {1}), std::invalid_argument);
  CHECK_THROWS_AS(kdvrh::Gap(1, 2, {1, -1}), std::invalid_argument);
}
