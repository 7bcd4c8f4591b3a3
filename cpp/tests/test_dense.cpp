#include <doctest/doctest.h>

#include <Eigen/Core>
#include <complex>
#include <vector>

#include "linalg/least_residual.hpp"
#include "linalg/strip_matrix.hpp"
#include "simd/kernels.hpp"

namespace detail = kdvrh::detail;

namespace {

std::vector<const detail::Kernels*> builds() {
  std::vector<const detail::Kernels*> all;
  for (auto* build = detail::usable_kernels(); *build != nullptr; ++build) all.push_back(*build);
  return all;
}

}  // namespace

TEST_CASE("every build of the dense kernels is backward stable") {
  for (const detail::Kernels* kernels : builds()) {
    for (const Eigen::Index n : {1, 2, 3, 5, 13, 48, 49, 130, 470}) {
      const Eigen::Index stride = detail::padded_stride(n);
      const Eigen::MatrixXd matrix = Eigen::MatrixXd::Random(stride, n);
      const Eigen::VectorXd right = Eigen::VectorXd::Random(n);
      Eigen::MatrixXd factors = matrix;
      Eigen::VectorXd solution = right;
      std::vector<int> pivots(n);
      kernels->factor(factors.data(), n, stride, pivots.data(), 0, n / 2);
      kernels->factor(factors.data(), n, stride, pivots.data(), n / 2, n);
      kernels->solve(factors.data(), n, stride, pivots.data(), solution.data());
      const double allowed = 1e-14 * n * solution.norm();
      CHECK((matrix.topRows(n) * solution - right).norm() < allowed);
      Eigen::VectorXd residual = -right;
      kernels->multiply(matrix.data(), n, n, stride, solution.data(), residual.data());
      CHECK(residual.norm() < allowed);
    }
  }
}

TEST_CASE("a product does not depend on its address, even in the last bit") {
  constexpr Eigen::Index kRows = 29, kColumns = 9;
  const Eigen::MatrixXd matrix = Eigen::MatrixXd::Random(kRows, kColumns);
  const Eigen::VectorXd x = Eigen::VectorXd::Random(kColumns);
  for (const detail::Kernels* kernels : builds()) {
    Eigen::VectorXd sums = Eigen::VectorXd::Zero(detail::kPadding * kRows);
    for (Eigen::Index first = 0; first < sums.size(); first += kRows) {
      kernels->multiply(matrix.data(), kRows, kColumns, kRows, x.data(), &sums[first]);
      CHECK((sums.segment(first, kRows) == sums.head(kRows)));
    }
  }
}

TEST_CASE("every build multiplies small matrices as Eigen does") {
  for (const detail::Kernels* kernels : builds()) {
    for (const Eigen::Index rows : {8, 16, 24, 32, 56}) {
      const Eigen::MatrixXd a = Eigen::MatrixXd::Random(rows, 11);
      const Eigen::MatrixXd b = Eigen::MatrixXd::Random(13, 16);
      Eigen::MatrixXd c = Eigen::MatrixXd::Ones(rows + 3, 16), expected = c;
      expected.topRows(rows) += a * b.topRows(11);
      kernels->multiply_matrices(a.data(), rows, 11, b.data(), 13, 16, c.data(), rows + 3);
      CHECK((c - expected).norm() < 1e-13);
    }
  }
}

TEST_CASE("every build sums the series of the last term's transform") {
  const std::complex<double> z(0.5, -0.7);
  for (const detail::Kernels* kernels : builds()) {
    for (const int n : {6, 17}) {
      std::complex<double> expected = 0, found;
      for (int j = 0, m = n % 2; j < 300; ++j, m += 2) {
        const double term = 1.0 / (1 - (n + m) * (n + m)) + 1.0 / (1 - (n - m) * (n - m));
        expected += (m == 0 ? term / 2 : term) * std::pow(z, j);
      }
      kernels->last_term_series(n, z.real(), z.imag(), 300, reinterpret_cast<double*>(&found));
      CHECK(std::abs(found - expected) < 1e-14);
    }
  }
}

TEST_CASE("a matrix in strips gives its columns and its products, whether they are folded or not") {
  constexpr Eigen::Index kRows = 9 * detail::kStrip, kColumns = 140;
  const detail::Range crossed{10, 122};
  Eigen::MatrixXd dense = Eigen::MatrixXd::Random(kRows, kColumns);
  for (Eigen::Index j = crossed.first; j < crossed.end; ++j) {
    for (Eigen::Index i = crossed.first + j % 2; i < crossed.end; i += 2) dense(i, j) = 0;
  }
  detail::StripMatrix matrix(kRows, kColumns, kColumns, {crossed});
  std::vector<int> strips;
  for (int strip = 0; strip < kRows / detail::kStrip; ++strip) {
    Eigen::MatrixXd rows = dense.middleRows(strip * detail::kStrip, detail::kStrip);
    matrix.set(strip, rows.data());
    strips.push_back(strip);
  }
  Eigen::VectorXd column(kRows);
  for (Eigen::Index j = 0; j < kColumns; ++j) {
    matrix.read(j, strips, column.data());
    CHECK((column - dense.col(j)).cwiseAbs().maxCoeff() < 2e-15);
  }
  const Eigen::MatrixXd x = Eigen::MatrixXd::Random(kRows, 2);
  const Eigen::MatrixXf rough_x = x.cast<float>();
  Eigen::MatrixXd fine = Eigen::MatrixXd::Zero(kRows, 2), expected = dense * x.topRows(kColumns);
  Eigen::MatrixXf rough = Eigen::MatrixXf::Zero(kRows, 2);
  strips.erase(strips.begin() + 3);
  const detail::Range before{0, crossed.first}, after{crossed.end, kColumns};
  for (const detail::Range columns : {before, crossed, after}) {
    matrix.multiply(columns, x.data(), fine.data());
    matrix.multiply_roughly(strips, columns, rough_x.data(), rough.data());
  }
  CHECK((fine - expected).cwiseAbs().maxCoeff() < 1e-13);
  expected.middleRows(3 * detail::kStrip, detail::kStrip).setZero();
  CHECK((rough.cast<double>() - expected).cwiseAbs().maxCoeff() < 3e-5);
}

TEST_CASE("the least residual is found even if the two right-hand sides are nearly the same") {
  constexpr Eigen::Index kSize = 4 * detail::kStrip;
  using Pair = Eigen::Map<Eigen::Matrix<float, kSize, 2>>;
  const Eigen::MatrixXf matrix =
      Eigen::MatrixXf::Identity(kSize, kSize) + Eigen::MatrixXf::Random(kSize, kSize) / 20;
  for (const float difference : {1.0F, 1e-3F, 0.0F}) {
    Eigen::MatrixXf sides = Eigen::MatrixXf::Random(kSize, 2), solutions(kSize, 2);
    sides.col(1) = sides.col(0) + difference * sides.col(1);
    detail::LeastResidual space;
    space.clear(kSize);
    Pair(space.right_sides()) = sides;
    space.restart();
    for (int step = 0; step < 20 && space.norms()[0] + space.norms()[1] > 1e-5; ++step) {
      const Pair trials(space.next_trials());
      Pair(space.next_images()) = matrix * trials;
      space.advance();
    }
    space.solutions(solutions.data());
    CHECK((matrix * solutions - sides).norm() < 1e-4);
  }
}
