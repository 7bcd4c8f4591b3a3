// The loops of one instruction set; kernels.hpp says what each does.
//
// The build defines KDVRH_ISA and renames Eigen's namespace, so that the linker cannot merge code
// for one instruction set into the other.
#pragma once

#include "kernels.hpp"

namespace kdvrh::detail::KDVRH_ISA {

void factor(double* a, Size n, Size stride, int* pivots, Size first, Size last);
void solve(const double* lu, Size n, Size stride, const int* pivots, double* b);
void multiply(const double* a, Size rows, Size columns, Size stride, const double* x, double* y);
void multiply_two(const double* a, Size rows, Size columns, Size stride, const double* x,
                  Size x_step, double* y, Size y_step);
void multiply_two_roughly(const float* a, Size rows, Size columns, Size stride, const float* x,
                          Size x_step, float* y, Size y_step);
void multiply_strips(const StripView& a, const int* strips, Size count, const float* x, float* y,
                     Size step);
void multiply_strip_finely(const StripView& a, const float* trailing, const double* x, double* y,
                           Size step);
void split(const double* values, Size count, float* leading, float* trailing);
void transpose_strip(const double* rows, Size length, Size columns, double* to, Size stride);
void project_two(const float* basis, Size rows, Size columns, float* pair, float* overlaps,
                 Size step);
Gram gram(const float* pair, Size rows);
void recombine(const float* pair, Size rows, const Shear& shear, float* result);
void mix_two(const float* mixes, Size rows, Size first, Size end, const float* sources, float sign,
             const float* probes, float* result);
void multiply_matrices(const double* a, Size rows, Size depth, const double* b, Size b_stride,
                       Size columns, double* c, Size c_stride);
void mix_columns(const double* a, Size rows, Size columns, const double* direct,
                 const double* crossed, const double* added, Size added_rows, double* result);
void multiply_each(const double* a, const double* b, Size count, double* results);
void exponentiate(double* values, Size count);
void pole_terms(const PoleView& poles, double z_re, double z_im, double* re, double* im);
void pole_sum(const PoleView& poles, double z_re, double z_im, double* sum);
void sweep(const StepView& steps, const Sweep& sweep);
LastTerms expand_in_x(const LaxView& lax);
void advance_in_x(const LaxView& lax, double step);
LastTerms expand_in_t(const LaxView& lax, double velocity);
void advance_in_t(const LaxView& lax, double step);
double weigh_growth(const GrowthView& growth, double distance, const double* u);
void moduli(const double* values, Size count, double* results);
void last_term_series(Size n, double z_re, double z_im, Size terms, double* sum);

}  // namespace kdvrh::detail::KDVRH_ISA
