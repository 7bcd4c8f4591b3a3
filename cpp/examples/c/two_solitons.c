// Two solitons as they collide, from the file that export.py writes, against their closed form.
#include <kdvrh/kdvrh.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { kPoints = 201, kThreads = 2 };

static double closed_form(double x, double t) {
  const double top = 3 + 4 * cosh(2 * x - 8 * t) + cosh(4 * x - 64 * t);
  return 12 * top / pow(3 * cosh(x - 28 * t) + cosh(3 * x - 36 * t), 2);
}

static double closed_slope(double x, double t) {
  const double top = 3 + 4 * cosh(2 * x - 8 * t) + cosh(4 * x - 64 * t);
  const double bottom = 3 * cosh(x - 28 * t) + cosh(3 * x - 36 * t);
  return closed_form(x, t) * ((8 * sinh(2 * x - 8 * t) + 4 * sinh(4 * x - 64 * t)) / top -
                              6 * (sinh(x - 28 * t) + sinh(3 * x - 36 * t)) / bottom);
}

static void check(int status) {
  if (status == KDVRH_OK) return;
  fprintf(stderr, "%s\n", kdvrh_message());
  exit(EXIT_FAILURE);
}

// Returns whether the slope at one point is wrong. A file of version 1 has none, and says so.
static int wrong_slope(const kdvrh_solution* solution, double x, double t) {
  kdvrh_solution* derivative;
  double slope, tolerance;
  const int status = kdvrh_derivative(solution, 1, 0, &derivative);
  if (status == KDVRH_BAD_FILE) {
    puts(kdvrh_message());
    return 0;
  }
  check(status);
  check(kdvrh_tolerance(derivative, &tolerance));
  check(kdvrh_evaluate(derivative, 1, &x, &t, &slope, NULL, 1));
  kdvrh_close(derivative);
  printf("q_x(%g, %g) = %.10f\n", x, t, slope);
  return !(fabs(slope - closed_slope(x, t)) <= tolerance);
}

int main(int argc, char** argv) {
  double x[kPoints], t[kPoints], q[kPoints], error[kPoints], tolerance;
  for (int i = 0; i < kPoints; ++i) {
    x[i] = -10 + 0.1 * i;
    t[i] = 0.1;
  }

  kdvrh_solution* solution;
  check(kdvrh_open(argc > 1 ? argv[1] : "two-solitons.plans", &solution));
  check(kdvrh_tolerance(solution, &tolerance));
  check(kdvrh_evaluate(solution, kPoints, x, t, q, error, kThreads));
  int wrong = wrong_slope(solution, x[120], t[120]);
  kdvrh_close(solution);

  for (int i = 0; i < kPoints; ++i) wrong += !(fabs(q[i] - closed_form(x[i], t[i])) <= tolerance);
  printf("q(%g, %g) = %.10f, estimated error %.1e\n", x[120], t[120], q[120], error[120]);
  printf("%d of %d values miss the tolerance, %.1e\n", wrong, kPoints + 1, tolerance);
  return wrong == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
