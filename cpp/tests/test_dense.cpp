#include <doctest/doctest.h>

#include <Eigen/Core>
#include <vector>

#include "simd/kernels.hpp"

namespace detail = kdvrh::detail;

TEST_CASE("every build of the dense kernels is backward stable") {
  for (const detail::Kernels* kernels : {&detail::portable_kernels(), detail::avx2_kernels()}) {
    if (kernels == nullptr) continue;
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
