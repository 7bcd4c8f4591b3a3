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

static void check(int status) {
  if (status == KDVRH_OK) return;
  fprintf(stderr, "%s\n", kdvrh_message());
  exit(EXIT_FAILURE);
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
  kdvrh_close(solution);

  int wrong = 0;
  for (int i = 0; i < kPoints; ++i) wrong += !(fabs(q[i] - closed_form(x[i], t[i])) <= tolerance);
  printf("q(%g, %g) = %.10f, estimated error %.1e\n", x[120], t[120], q[120], error[120]);
  printf("%d of %d values miss the tolerance, %.1e\n", wrong, kPoints, tolerance);
  return wrong == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
