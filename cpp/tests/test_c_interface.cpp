#include <doctest/doctest.h>

#include <cfenv>
#include <cfloat>
#include <cmath>
#include <fstream>
#include <future>
#include <memory>
#include <string>

#include "kdvrh/kdvrh.h"

namespace {

const std::string kSamples = KDVRH_TEST_DATA "/version1/";

auto open(const std::string& name) {
  kdvrh_solution* solution = nullptr;
  REQUIRE(kdvrh_open((kSamples + name).c_str(), &solution) == KDVRH_OK);
  return std::unique_ptr<kdvrh_solution, void (*)(kdvrh_solution*)>(solution, kdvrh_close);
}

bool says(const char* words) {
  return std::string(kdvrh_message()).find(words) != std::string::npos;
}

}  // namespace

TEST_CASE("C gets Python's values, the box and the tolerance") {
  const auto solution = open("superposition.plans");
  double tolerance = 0, xs[2], ts[2];
  CHECK(kdvrh_tolerance(solution.get(), &tolerance) == KDVRH_OK);
  CHECK(tolerance == doctest::Approx(1e-8 * 2 * 0.9 * 0.9).scale(0));
  CHECK(kdvrh_box(solution.get(), xs, ts) == KDVRH_OK);
  CHECK((xs[0] == -20 && xs[1] == 20 && ts[0] == 0 && ts[1] == 0.1));
  std::ifstream lines(kSamples + "superposition.txt");
  for (int i = 0; i < 5; ++i) {
    double x = 0, t = 0, expected = 0, q = 0, error = -1;
    REQUIRE((lines >> x >> t >> expected));
    CHECK(kdvrh_evaluate(solution.get(), 1, &x, &t, &q, &error, 2) == KDVRH_OK);
    CHECK(std::abs(q - expected) < tolerance);
    CHECK((error > 0 && error < tolerance));
  }
}

TEST_CASE("a file of the whole plane serves every finite point, and reports a miss with values") {
  const auto solution = open("two-solitons.plans");
  const double x[] = {0, 16e12, -DBL_MAX, DBL_MAX}, t[] = {0, 1e12, DBL_MAX, -DBL_MAX};
  double q[4] = {}, error[4] = {};
  CHECK(kdvrh_evaluate(solution.get(), 2, x, t, q, error, 1) == KDVRH_INACCURATE);
  CHECK(says("at 1 of 2 points"));
  CHECK(says("x = 1.6e+13"));
  CHECK(std::abs(q[0] - 6) < 1e-12);
  CHECK(error[1] > 1e-6);
  CHECK(kdvrh_evaluate(solution.get(), 4, x, t, q, nullptr, 1) == KDVRH_INACCURATE);
  CHECK(kdvrh_evaluate(solution.get(), 1, x, t, q, nullptr, 1) == KDVRH_OK);
  CHECK(std::string(kdvrh_message()).empty());
}

TEST_CASE("each fault has its status and message, and leaves the outputs alone") {
  const auto solution = open("superposition.plans");
  kdvrh_solution* other = solution.get();
  CHECK(kdvrh_open((kSamples + "none").c_str(), &other) == KDVRH_BAD_FILE);
  CHECK(says("none: the plan file cannot be opened"));
  CHECK(other == nullptr);
  CHECK(kdvrh_open((kSamples + "superposition.txt").c_str(), &other) == KDVRH_BAD_FILE);
  CHECK(kdvrh_open(kSamples.c_str(), &other) == KDVRH_BAD_FILE);
  CHECK(kdvrh_open(std::string(9000, 'x').c_str(), &other) == KDVRH_BAD_FILE);
  CHECK(kdvrh_open(nullptr, &other) == KDVRH_BAD_ARGUMENT);
  CHECK(kdvrh_open("", nullptr) == KDVRH_BAD_ARGUMENT);
  kdvrh_close(other);

  const double zeros[] = {0, 0};
  double q[] = {7, 7};
  for (const double outside : {21.0, HUGE_VAL, std::nan("")}) {
    const double x[] = {0, outside};
    CHECK(kdvrh_evaluate(solution.get(), 2, x, zeros, q, q, 1) == KDVRH_OUTSIDE_BOX);
    CHECK(says("outside the exported box"));
  }
  CHECK(kdvrh_evaluate(nullptr, 2, zeros, zeros, q, q, 1) == KDVRH_BAD_ARGUMENT);
  CHECK(kdvrh_evaluate(solution.get(), 2, zeros, nullptr, q, q, 1) == KDVRH_BAD_ARGUMENT);
  CHECK(kdvrh_evaluate(solution.get(), -1, zeros, zeros, q, q, 1) == KDVRH_BAD_ARGUMENT);
  CHECK(kdvrh_evaluate(solution.get(), 2, zeros, zeros, q, q, 0) == KDVRH_BAD_ARGUMENT);
  CHECK(says("threads"));
  CHECK(kdvrh_box(solution.get(), q, nullptr) == KDVRH_BAD_ARGUMENT);
  CHECK(kdvrh_tolerance(nullptr, q) == KDVRH_BAD_ARGUMENT);
  CHECK((q[0] == 7 && q[1] == 7));
  CHECK(kdvrh_evaluate(solution.get(), 0, nullptr, nullptr, nullptr, nullptr, 1) == KDVRH_OK);
}

TEST_CASE("a derivative outlives its solution, and has its own tolerance") {
  kdvrh_solution *solution = nullptr, *slope = nullptr, *third = nullptr, *refused = nullptr;
  REQUIRE(kdvrh_open(KDVRH_TEST_DATA "/version2/two-solitons.plans", &solution) == KDVRH_OK);
  REQUIRE(kdvrh_derivative(solution, 1, 0, &slope) == KDVRH_OK);
  REQUIRE(kdvrh_derivative(slope, 2, 0, &third) == KDVRH_OK);
  CHECK(kdvrh_derivative(third, 1, 0, &refused) == KDVRH_BAD_ARGUMENT);
  CHECK(kdvrh_derivative(solution, 0, 2, &refused) == KDVRH_BAD_ARGUMENT);
  CHECK(kdvrh_derivative(solution, -1, 0, &refused) == KDVRH_BAD_ARGUMENT);
  CHECK(kdvrh_derivative(solution, 1, 0, nullptr) == KDVRH_BAD_ARGUMENT);
  CHECK(kdvrh_derivative(open("two-solitons.plans").get(), 1, 0, &refused) == KDVRH_BAD_FILE);
  CHECK(says("version 1"));
  CHECK(refused == nullptr);
  kdvrh_close(solution);
  kdvrh_close(slope);

  // At t = 0, q is 6 sech² x.
  const double x = 0.4, t = 0, s = std::tanh(x);
  double q = 0, error = 0, tolerance = 0;
  CHECK(kdvrh_evaluate(third, 1, &x, &t, &q, &error, 1) == KDVRH_OK);
  CHECK(kdvrh_tolerance(third, &tolerance) == KDVRH_OK);
  CHECK(std::abs(q - 48 * s * (1 - s * s) * (2 - 3 * s * s)) <= error);
  CHECK(tolerance == doctest::Approx(8e-10 * std::pow(80, 1.5)).scale(0));
  kdvrh_close(third);
}

TEST_CASE("each thread has its own message") {
  CHECK(kdvrh_tolerance(nullptr, nullptr) == KDVRH_BAD_ARGUMENT);
  std::async(std::launch::async, [] { open("two-solitons.plans"); }).get();
  CHECK(says("is null"));
}

TEST_CASE("the caller's floating-point environment is neither used nor changed") {
  const auto solution = open("two-solitons.plans");
  const double x = 0.7, t = 0.1;
  double nearest = 0, upward = 1;
  kdvrh_evaluate(solution.get(), 1, &x, &t, &nearest, nullptr, 1);
  std::fesetround(FE_UPWARD);
  std::feclearexcept(FE_ALL_EXCEPT);
  kdvrh_evaluate(solution.get(), 1, &x, &t, &upward, nullptr, 1);
  const int flags = std::fetestexcept(FE_ALL_EXCEPT), rounding = std::fegetround();
  std::fesetround(FE_TONEAREST);
  CHECK(flags == 0);
  CHECK(rounding == FE_UPWARD);
  CHECK(upward == nearest);
}
