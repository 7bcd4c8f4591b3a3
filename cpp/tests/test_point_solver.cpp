#include <doctest/doctest.h>

#include <cmath>

#include "kdv/nested_solve.hpp"
#include "kdv/point_solver.hpp"
#include "kdv/seeding.hpp"
#include "plans.hpp"

using kdvrh::kPi;
using namespace plans;
namespace detail = kdvrh::detail;

TEST_CASE("solitons match their closed form, with its slope, on either side of every flip") {
  const detail::Collocation system(two_solitons());
  detail::PointSolver solver;
  for (const double t : {-2.0, 0.0, 0.1}) {
    for (int step = -60; step <= 20; ++step) {
      const double x = 0.6 * step, h = 1e-5;
      const detail::PointResult result = solver.solve(system, x, t);
      CHECK(std::abs(result.q - two_soliton_formula(x, t)) < 1e-12);
      const double slope =
          (two_soliton_formula(x + h, t) - two_soliton_formula(x - h, t)) / (2 * h);
      CHECK(std::abs(result.slope - slope) < 1e-7);
      CHECK(result.error < 1e-12);
    }
  }
}

TEST_CASE("a lens under the poles gives the solitons, with a dense kernel and a compressed one") {
  for (const Index pieces : {4, 12}) {
    const detail::Collocation system(lens_under_poles(pieces, 40));
    CHECK((system.kernel().compressed() != nullptr) == (pieces == 12));
    const detail::PointResult result = detail::PointSolver().solve(system, 2.5, 0);
    CHECK(std::abs(result.q - two_soliton_formula(2.5, 0)) < 1e-11);
  }
}

TEST_CASE("nested factors solve what an iteration does, with a soliton flipped or not") {
  Plan plan = lens_under_poles(12, 40);
  plan.pieces.push_back(two_solitons().pieces[0]);
  plan.pieces.back().kappa = {0.1, 0.15};
  const detail::Collocation system(plan);
  for (const double x : {0.3, 2.5}) {
    detail::Jumps jumps;
    jumps.update(system, x, 0);
    detail::Equations equations;
    equations.update(system, jumps);
    const Index size = 2 * system.slots();
    Eigen::VectorXd sources = Eigen::VectorXd::Zero(size);
    Eigen::VectorXd probes = Eigen::VectorXd::Map(system.incident().data(), size);
    REQUIRE(detail::solve_nested(system, equations, nullptr, sources.data(), probes.data()) > 0);
    detail::LinearSolver solver;
    detail::Buffer<double> found, induced;
    REQUIRE(solver.solve(system, equations, 0, nullptr, found.hold(size), induced.hold(size)));
    CHECK(solver.iterated());
    CHECK((sources - Eigen::VectorXd::Map(found.data(), size)).norm() < 1e-11 * sources.norm());
  }
}

TEST_CASE("the estimate notices a lens with too few nodes") {
  const detail::Collocation system(lens_under_poles(1, 14));
  const detail::PointResult result = detail::PointSolver().solve(system, 2.5, 0);
  const double error = std::abs(result.q - two_soliton_formula(2.5, 0));
  CHECK(error > 1e-10);
  CHECK(error < result.error);
}

TEST_CASE("the estimate sees a lens that was cut short, although the plan admits nothing") {
  Plan plan = lens_under_poles(8, 30);
  plan.pieces.resize(2);
  const detail::PointResult result = detail::PointSolver().solve(detail::Collocation(plan), 2.5, 0);
  const double error = std::abs(result.q - two_soliton_formula(2.5, 0));
  CHECK(error > 1e-6);
  CHECK(error < 3 * result.error);
}

TEST_CASE("a reduced basis matches the closed form near its seed, and declines far from it") {
  Plan plan = lens_under_poles(4, 40);
  plan.negligible = 1e-14;
  const detail::Collocation system(plan);
  const detail::ReducedBasis basis(system, {{0, 1e-4}, {2.4, 2.4}, {9, 9}});
  detail::PointSolver solver;
  solver.solve(system, 3, 0);
  const detail::ReducedBasis::Seed seed{
      3, 0, {solver.probes(), solver.probes() + 2 * system.slots()}};
  for (const double x : {2.7, 3.0, 3.4}) {
    const auto result = solver.solve_reduced(1e-10, system, basis, seed, x, 1e-4);
    REQUIRE(result.has_value());
    CHECK(std::abs(result->q - two_soliton_formula(x, 1e-4)) < result->error + 1e-13);
  }
  CHECK_FALSE(solver.reaches(1e-10, system, basis, seed, 9, 0));
}

TEST_CASE("a tile's seeds do not depend on the order of the points") {
  Plan plan = lens_under_poles(14, 30);  // large enough to be worth a basis
  plan.negligible = 1e-14;
  const detail::Collocation system(plan);
  detail::Seeding one, other;
  for (detail::Seeding* each : {&one, &other}) each->cover({{0, 1e-4}, {1, 1}, {6, 6}});
  const auto first = one.start(system, 1e-10, 2.5, 0, nullptr);
  const auto elsewhere = other.start(system, 1e-10, 5.9, 0, nullptr);
  const auto second = other.start(system, 1e-10, 2.5, 0, nullptr);
  REQUIRE((first && elsewhere && second));
  CHECK(first->seed.probes == second->seed.probes);
  CHECK(first->seed.x < elsewhere->seed.x);
}

TEST_CASE("a narrow gap is a sine wave") {
  const double b = 1, a = 1 + 1e-9;
  Piece piece;
  piece.kind = PieceKind::kGap;
  piece.nodes.resize(3);
  piece.start = b;
  piece.end = a;
  piece.poles = {1, 1, 1};
  piece.p_common = (a + b) / 2;
  const double height = (a - b) * (a + b);
  const detail::Collocation system(detail::Plan{{piece}, 0, height});
  for (const double x : {0.0, 0.4, kPi / 2}) {
    const double q = detail::PointSolver().solve(system, x, 0).q;
    CHECK(std::abs(q / height - std::cos((a + b) * x)) < 1e-8);
  }
}

TEST_CASE("an inconsistent plan is refused") {
  detail::Plan plan = two_solitons();
  plan.pieces[0].kappa.pop_back();
  CHECK_THROWS_AS(detail::Collocation{plan}, std::invalid_argument);
}
