#include <doctest/doctest.h>

#include <stdexcept>

#include "kdvrh/rhp.hpp"

namespace rhp = kdvrh::rhp;
using kdvrh::Complex;
using kdvrh::kPi;
using rhp::Curve;
using rhp::Matrix;

namespace {

// The solution inside and outside any closed curve round the origin.
Matrix inner(Complex z) {
  return Matrix{{std::exp(z), z}, {0, 2}};
}
Matrix outer(Complex z) {
  return Matrix{{1, 0}, {1.0 / z, 1}};
}
Matrix jump(Complex z) {
  return outer(-z) * inner(z);
}
Matrix identity(Complex /*z*/) {
  return Matrix::Identity();
}

double distance(const rhp::Value& a, const rhp::Value& b) {
  return (a - b).norm();
}

rhp::Solution solve(std::vector<rhp::Piece> pieces, const rhp::Options& options = {}) {
  rhp::Problem problem;
  problem.pieces = std::move(pieces);
  return rhp::solve(problem, options);
}

}  // namespace

TEST_CASE("every kind of closed contour gives the known solution") {
  const Complex i(0, 1);
  const std::vector<std::vector<rhp::Piece>> contours = {
      {{Curve::circle(0, 1), jump}},
      {{Curve::ellipse(0, 0.8, 1, kPi / 2), jump}},
      {{Curve::ellipse(0, 1, 0.8), jump}, {Curve::segment(-2.0 * i, 1.0 + i), identity}},
      {{Curve::arc(0, 1, kPi / 2, 2 * kPi), jump}, {Curve::segment(i, 1).reversed(), jump}},
  };
  for (const auto& contour : contours) {
    const rhp::Solution phi = solve(contour);
    CHECK(phi.warning().empty());
    CHECK(phi.error() < 1e-9);
    CHECK(distance(phi(0.3 * i), inner(0.3 * i)) < 1e-10);
    CHECK(distance(phi(2), outer(2)) < 1e-10);
    const auto [left, right] = phi.boundary_values(1);
    CHECK(distance(left, inner(1)) < 1e-10);
    CHECK(distance(right, outer(1)) < 1e-10);
    CHECK(distance(phi.coefficient(1), Matrix{{0, 0}, {1, 0}}) < 2 * phi.coefficient_error(1));
    CHECK_THROWS_AS(phi.boundary_values(5), std::invalid_argument);
  }
}

TEST_CASE("two residue conditions on a row vector give a soliton") {
  const double x = 0.7;
  const Complex c(0, 2 * std::exp(-2 * x));
  rhp::Problem problem;
  problem.residues = {{{0, 1}, Matrix{{0, 0}, {c, 0}}}, {{0, -1}, Matrix{{0, -c}, {0, 0}}}};
  problem.at_infinity = rhp::Value::Ones(1, 2);
  const rhp::Solution phi = rhp::solve(problem);
  const Complex first = phi.coefficient(1)(0, 0);
  const Complex q = 2.0 * first * first - 4.0 * phi.coefficient(2)(0, 0);
  CHECK(std::abs(q - 2 / std::pow(std::cosh(x), 2)) < 1e-14);
}

TEST_CASE("rays are cut where a Gaussian has decayed") {
  const auto gaussian = [](Complex z) { return Matrix{{1, std::exp(-z * z)}, {0, 1}}; };
  const rhp::Solution phi =
      solve({{Curve::ray(0, kPi).reversed(), gaussian}, {Curve::ray(0, 0), gaussian}});
  CHECK(std::abs(phi({0, 1})(0, 1) - std::exp(1) * std::erfc(1) / 2) < 1e-10);
}

TEST_CASE("a singular problem has a warning, and one that only looks singular is solved") {
  const auto coupled = [](double coupling) {
    const auto jump = [=](Complex z) { return Matrix{{z, coupling}, {0, 1.0 / z}}; };
    return solve({{Curve::circle(0, 1), jump}});
  };
  CHECK(coupled(0).warning().find("singular") != std::string::npos);
  CHECK(coupled(1).warning().empty());
  CHECK(distance(coupled(1)(2), outer(-2)) < 1e-10);
}

TEST_CASE("faults are exceptions") {
  const Curve circle = Curve::circle(0, 1);
  CHECK_THROWS_AS(Curve::segment(1, 1), std::invalid_argument);
  CHECK_THROWS_AS(Curve::circle(std::nan(""), 1), std::invalid_argument);
  CHECK_THROWS_AS(Curve::ray(0, 0, -1), std::invalid_argument);
  CHECK_THROWS_AS(solve({{circle, nullptr}}), std::invalid_argument);
  CHECK_THROWS_AS(solve({{circle, jump}, {circle, jump}}), std::invalid_argument);
  CHECK_THROWS_AS(solve({{Curve::segment(1, 2), jump}}), std::invalid_argument);

  rhp::Options options;
  options.max_unknowns = 10;
  CHECK_THROWS_AS(solve({{circle, jump}}, options), std::length_error);
  options = {};
  options.tol = std::nan("");
  CHECK_THROWS_AS(solve({{circle, jump}}, options), std::invalid_argument);
  options = {};
  options.poll = [] { throw std::runtime_error("stop"); };
  CHECK_THROWS_WITH(solve({{circle, jump}}, options), "stop");
}
