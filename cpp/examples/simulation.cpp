// Two solitons and radiation on a genus-two background, from the file that export.py writes. The
// solution gives a finite-difference simulation its initial and boundary values, and then its
// error.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <future>
#include <iostream>
#include <kdvrh/exported.hpp>
#include <vector>

namespace {

using Field = std::vector<double>;

constexpr int kThreads = 3;
constexpr int kGhosts = 3;  // points on each side whose values are prescribed

// The largest difference from the lines "x t q" that Python wrote.
double distance_from_python(const kdvrh::ExportedSolution& exact,
                            const std::filesystem::path& path) {
  Field x, t, expected;
  std::ifstream lines(path);
  for (double a = 0, b = 0, c = 0; lines >> a >> b >> c;) {
    x.push_back(a);
    t.push_back(b);
    expected.push_back(c);
  }
  if (x.empty()) throw std::runtime_error("no values in " + path.string());
  const Field q = exact(x, t, kThreads);
  double largest = 0;
  for (std::size_t i = 0; i < q.size(); ++i) {
    largest = std::max(largest, std::abs(q[i] - expected[i]));
  }
  return largest;
}

// q_t = -6 q q_x - q_xxx by fourth-order differences.
Field rate(const Field& q, double h) {
  Field result(q.size());
  for (std::size_t i = kGhosts; i + kGhosts < q.size(); ++i) {
    const auto across = [&](int j) { return q[i + j] - q[i - j]; };
    const double first = (8 * across(1) - across(2)) / (12 * h);
    const double third = (-13 * across(1) + 8 * across(2) - across(3)) / (8 * h * h * h);
    result[i] = -6 * q[i] * first - third;
  }
  return result;
}

// Steps across -4 ≤ x ≤ 4 by the classical Runge-Kutta method, and returns the error at the end.
double simulate(const kdvrh::ExportedSolution& exact, int cells, int steps, double end) {
  const double h = 8.0 / cells, dt = end / steps;
  Field x(cells + 1);
  for (int i = 0; i <= cells; ++i) x[i] = -4 + i * h;
  Field q = exact(x, Field(x.size(), 0.0), kThreads);

  Field boundary(x.size());
  const auto prescribe = [&](double t) {
    for (int i = 0; i < kGhosts; ++i) {
      for (const int j : {i, cells - i}) boundary[j] = exact(x[j], t);
    }
  };
  const auto advanced = [&](const Field& slope, double by) {
    Field result = boundary;
    for (int i = kGhosts; i <= cells - kGhosts; ++i) result[i] = q[i] + by * slope[i];
    return result;
  };
  for (int step = 0; step < steps; ++step) {
    Field k1 = rate(q, h);
    prescribe((step + 0.5) * dt);
    const Field k2 = rate(advanced(k1, dt / 2), h);
    const Field k3 = rate(advanced(k2, dt / 2), h);
    prescribe((step + 1) * dt);
    const Field k4 = rate(advanced(k3, dt), h);
    for (int i = 0; i <= cells; ++i) k1[i] += 2 * (k2[i] + k3[i]) + k4[i];
    q = advanced(k1, dt / 6);
  }

  const Field truth = exact(x, Field(x.size(), end), kThreads);
  double largest = 0;
  for (int i = 0; i <= cells; ++i) largest = std::max(largest, std::abs(q[i] - truth[i]));
  return largest;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::filesystem::path folder = argc > 1 ? argv[1] : ".";
  const kdvrh::ExportedSolution exact(folder / "superposition.plans");

  const double distance = distance_from_python(exact, folder / "superposition.txt");
  std::cout << "from Python's values: " << distance << ", tolerance " << exact.tolerance() << '\n';

  // Two simulations at once share the solution.
  auto other = std::async(std::launch::async, [&] { return simulate(exact, 40, 8, 0.01); });
  const double fine = simulate(exact, 80, 32, 0.01);
  const double coarse = other.get();
  const double order = std::log2(coarse / fine);
  std::cout << "errors " << coarse << " and " << fine << ": order " << order << '\n';
  return distance <= exact.tolerance() && std::abs(order - 4) < 0.5 ? EXIT_SUCCESS : EXIT_FAILURE;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
