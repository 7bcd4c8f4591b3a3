// Fourier ETDRK4 for q_t + 6 q q_x + q_xxx = 0, on FFTW. stepper.py prepares its arrays.
#include <complex.h>
#include <fftw3.h>
#include <string.h>

typedef double complex Mode;

struct Transforms {
  int points, modes;
  double* values;
  Mode *in, *out;
  fftw_plan to_values, to_modes;
};

static void load(struct Transforms* f, const Mode* v) {
  memcpy(f->in, v, f->modes * sizeof(Mode));
  fftw_execute(f->to_values);
}

static void flux(struct Transforms* f, const double* gain, const Mode* v, Mode* restrict result) {
  load(f, v);
  for (int i = 0; i < f->points; ++i) f->values[i] *= f->values[i];
  fftw_execute(f->to_modes);
  for (int i = 0; i < f->modes; ++i) {
    result[i] = CMPLX(-gain[i] * cimag(f->out[i]), gain[i] * creal(f->out[i]));
  }
}

static void damp(struct Transforms* f, const double* damping, Mode* v) {
  load(f, v);
  for (int i = 0; i < f->points; ++i) f->values[i] *= damping[i];
  fftw_execute(f->to_modes);
  for (int i = 0; i < f->modes; ++i) v[i] = f->out[i] / f->points;
}

// Takes `steps` steps for each frame of `history`, and damps once in every `period` steps.
void advance(int points, int frames, int steps, int period, const Mode* weights, const double* gain,
             const double* damping, Mode* v, Mode* work, Mode* history) {
  const int m = points / 2 + 1;
  struct Transforms f = {points, m, fftw_alloc_real(points), fftw_alloc_complex(m),
                         fftw_alloc_complex(m)};
  f.to_values = fftw_plan_dft_c2r_1d(points, f.in, f.values, FFTW_MEASURE);
  f.to_modes = fftw_plan_dft_r2c_1d(points, f.values, f.out, FFTW_MEASURE);
  const Mode *whole = weights, *half = whole + m, *h = half + m;
  const Mode *f1 = h + m, *f2 = f1 + m, *f3 = f2 + m;
  Mode* restrict fv = work, * restrict fa = fv + m, * restrict fb = fa + m, * restrict fc = fb + m;
  Mode* restrict a = fc + m, * restrict b = a + m;
  for (long step = 1; step <= (long)frames * steps; ++step) {
    flux(&f, gain, v, fv);
    for (int i = 0; i < m; ++i) a[i] = half[i] * v[i] + h[i] * fv[i];
    flux(&f, gain, a, fa);
    for (int i = 0; i < m; ++i) b[i] = half[i] * v[i] + h[i] * fa[i];
    flux(&f, gain, b, fb);
    for (int i = 0; i < m; ++i) b[i] = half[i] * a[i] + h[i] * (2 * fb[i] - fv[i]);
    flux(&f, gain, b, fc);
    for (int i = 0; i < m; ++i) {
      v[i] = whole[i] * v[i] + f1[i] * fv[i] + 2 * f2[i] * (fa[i] + fb[i]) + f3[i] * fc[i];
    }
    if (step % period == 0) damp(&f, damping, v);
    if (step % steps == 0) memcpy(history + (step / steps - 1) * m, v, m * sizeof(Mode));
  }
  fftw_destroy_plan(f.to_values);
  fftw_destroy_plan(f.to_modes);
  fftw_free(f.values);
  fftw_free(f.in);
  fftw_free(f.out);
}
