// The Hastings-McLeod solution of u'' = xu + 2u³, from a 2×2 problem on four rays.
#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <kdvrh/rhp.hpp>
#include <stdexcept>

namespace rhp = kdvrh::rhp;
using kdvrh::Complex;

double hastings_mcleod(double x) {
  const Complex i(0, 1);
  const auto phase = [=](Complex z) { return i * (8.0 / 3 * z * z * z + 2 * x * z); };

  rhp::Problem problem;
  for (const int sixths : {1, 5}) {
    const double angle = sixths * kdvrh::kPi / 6;
    const Complex stokes = sixths == 1 ? -i : i;
    const auto lower = [=](Complex z) {
      return rhp::Matrix{{1, 0}, {stokes * std::exp(phase(z)), 1}};
    };
    const auto upper = [=](Complex z) {
      return rhp::Matrix{{1, stokes * std::exp(-phase(z))}, {0, 1}};
    };
    problem.pieces.push_back({rhp::Curve::ray(0, angle), lower});
    problem.pieces.push_back({rhp::Curve::ray(0, -angle), upper});
  }

  rhp::Options options;
  options.tol = 1e-12;
  const rhp::Solution phi = rhp::solve(problem, options);
  if (!phi.warning().empty()) throw std::runtime_error(phi.warning());
  return 2 * phi.coefficient(1)(0, 1).real();
}

int main() {
  try {
    const double u = hastings_mcleod(0);
    std::cout << "u(0) = " << std::setprecision(15) << u << '\n';
    return std::abs(u - 0.36706155154807807) < 1e-12 ? EXIT_SUCCESS : EXIT_FAILURE;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return EXIT_FAILURE;
  }
}
