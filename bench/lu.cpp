// Times the library's LU against Eigen's, with the same instructions. See docs/CONTRIBUTING.md.
#include <Eigen/LU>
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <vector>

#include "simd/loops.hpp"

namespace {

template <class Work>
double microseconds(Eigen::Index n, const Work& work) {
  const Eigen::Index repeats = 1 + 200000 / (n * n * n);
  double best = 1e300;
  for (int round = 0; round < (n > 300 ? 10 : 200); ++round) {
    const auto start = std::chrono::steady_clock::now();
    for (Eigen::Index i = 0; i < repeats; ++i) work();
    const std::chrono::duration<double, std::micro> time = std::chrono::steady_clock::now() - start;
    best = std::min(best, time.count() / static_cast<double>(repeats));
  }
  return best;
}

}  // namespace

int main() {
  for (const Eigen::Index n : {4, 10, 30, 100, 300, 1000}) {
    const Eigen::Index stride = kdvrh::detail::padded_stride(n);
    const Eigen::MatrixXd matrix = Eigen::MatrixXd::Random(stride, n);
    Eigen::MatrixXd factors = matrix;
    Eigen::PartialPivLU<Eigen::MatrixXd> eigen(n);
    std::vector<int> pivots(n);
    const double theirs = microseconds(n, [&] { eigen.compute(matrix.topRows(n)); });
    const double ours = microseconds(n, [&] {
      factors = matrix;
      kdvrh::detail::KDVRH_ISA::factor(factors.data(), n, stride, pivots.data(), 0, n);
    });
    std::printf("%5td unknowns: Eigen's takes %.2f times as long\n", n, theirs / ours);
  }
}
