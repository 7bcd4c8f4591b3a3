#include <doctest/doctest.h>

#include <cmath>
#include <vector>

#include "kdv/batch.hpp"

using kdvrh::Complex;
using kdvrh::Index;
using kdvrh::kPi;
namespace detail = kdvrh::detail;

namespace {

const Complex kI(0, 1);

// A piece with the free exponent at the nodes k, and no noise.
detail::Piece free_piece(detail::PieceKind kind, const Eigen::VectorXcd& k) {
  detail::Piece piece;
  piece.kind = kind;
  piece.log_jump = Eigen::VectorXcd::Zero(k.size());
  piece.p = k;
  piece.w = 4 * k.array().cube();
  piece.origin = piece.noise = piece.x_noise = piece.t_noise = Eigen::VectorXd::Zero(k.size());
  return piece;
}

// The solitons of 6 sech²x, whose norming constants are 6 and 12.
detail::Plan two_solitons() {
  detail::Piece piece = free_piece(detail::PieceKind::kSolitons, Eigen::Vector2cd(kI, 2.0 * kI));
  piece.shape = {1, 2};
  piece.log_jump.setConstant(std::log(3.0));
  return {{piece}};
}

// The same solitons as a right lens that passes under poles with the residues -ic.
detail::Plan lens_under_poles(Index pieces, Index size) {
  detail::Plan plan;
  const Complex start = 0.2 * kI, step = Complex(9, 8) / static_cast<double>(pieces);
  for (Index j = 0; j < pieces; ++j) {
    const kdvrh::Segment segment(start + step * double(j), start + step * double(j + 1), size);
    const Eigen::ArrayXcd k =
        Eigen::ArrayXcd::NullaryExpr(size, [&](Index i) { return segment.node(i); });
    detail::Piece piece = free_piece(detail::PieceKind::kRightLens, k);
    piece.start = start + step * double(j);
    piece.end = start + step * double(j + 1);
    piece.log_jump = (-6.0 * kI / (k - kI) - 12.0 * kI / (k - 2.0 * kI)).log();
    plan.pieces.push_back(piece);
  }
  return plan;
}

double two_soliton_formula(double x, double t) {
  const double below = 3 * std::cosh(x - 28 * t) + std::cosh(3 * x - 36 * t);
  return 12 * (3 + 4 * std::cosh(2 * x - 8 * t) + std::cosh(4 * x - 64 * t)) / (below * below);
}

}  // namespace

TEST_CASE("solitons match their closed form, with its slope, on either side of every flip") {
  const detail::Collocation system(two_solitons());
  detail::PointSolver solver(detail::best_kernels());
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

TEST_CASE("a lens under the poles gives the solitons, by factoring and by iteration") {
  for (const Index pieces : {4, 11}) {
    const detail::Collocation system(lens_under_poles(pieces, 40));
    CHECK((system.compressed() != nullptr) == (pieces == 11));
    const detail::PointResult result =
        detail::PointSolver(detail::best_kernels()).solve(system, 2.5, 0);
    CHECK(std::abs(result.q - two_soliton_formula(2.5, 0)) < 1e-11);
  }
}

TEST_CASE("the estimate notices a lens with too few nodes") {
  const detail::Collocation system(lens_under_poles(1, 14));
  const detail::PointResult result =
      detail::PointSolver(detail::best_kernels()).solve(system, 2.5, 0);
  const double error = std::abs(result.q - two_soliton_formula(2.5, 0));
  CHECK(error > 1e-10);
  CHECK(error < result.error);
}

TEST_CASE("a narrow gap is a sine wave") {
  const double b = 1, a = 1 + 1e-9;
  detail::Piece piece = free_piece(detail::PieceKind::kGap, Eigen::VectorXcd::Zero(3));
  piece.start = b;
  piece.end = a;
  piece.shape = {1, 1, 1};
  piece.p_common = (a + b) / 2;
  const double height = (a - b) * (a + b);
  const detail::Collocation system(detail::Plan{{piece}, 0, height});
  for (const double x : {0.0, 0.4, kPi / 2}) {
    const double q = detail::PointSolver(detail::best_kernels()).solve(system, x, 0).q;
    CHECK(std::abs(q / height - std::cos((a + b) * x)) < 1e-8);
  }
}

TEST_CASE("a batch is the same to the bit on any number of threads") {
  const detail::Collocation solitons(two_solitons()), lens(lens_under_poles(1, 20));
  const Index count = 600;
  const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(count, -3, 4);
  const Eigen::VectorXd t = Eigen::VectorXd::Zero(count);
  const std::vector<detail::Share> shares{{&solitons, 550}, {&lens, count}};
  std::vector<detail::PointResult> one(count), several(count);
  CHECK(detail::execute(shares, x.data(), t.data(), one.data(), 1, nullptr));
  CHECK(detail::execute(shares, x.data(), t.data(), several.data(), 3, nullptr));
  for (Index i = 0; i < count; ++i) CHECK(one[i].q == several[i].q);
}

TEST_CASE("a batch stops when asked") {
  const detail::Collocation lens(lens_under_poles(4, 40));
  const Index count = 100000;
  const Eigen::VectorXd x = Eigen::VectorXd::Constant(count, 2), t = Eigen::VectorXd::Zero(count);
  std::vector<detail::PointResult> results(count);
  CHECK_FALSE(detail::execute({{&lens, count}}, x.data(), t.data(), results.data(), 2,
                              [] { return true; }));
  CHECK(results.back().q == 0);
}

TEST_CASE("an inconsistent plan is refused") {
  detail::Plan plan = two_solitons();
  plan.pieces[0].shape.pop_back();
  CHECK_THROWS_AS(detail::Collocation{plan}, std::invalid_argument);
}
