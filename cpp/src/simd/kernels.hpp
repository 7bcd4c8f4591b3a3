// The inner loops, compiled once for each instruction set and chosen at run time.
//
// They take raw arrays so that no library template crosses between the builds. Matrices are in
// column order, and a complex number is two doubles.
#pragma once

#include <cstddef>

namespace kdvrh::detail {

using Size = std::ptrdiff_t;

/// Arrays whose length is a multiple of this need no remainder loop.
inline constexpr Size kPadding = 8;
/// The floats in a cache line. Vectors in single precision are whole strips of this many.
inline constexpr Size kStrip = 16;

/// For guessing which of two ways is quicker, without a clock.
inline constexpr double kProductsPerNanosecond = 12;

/// Poles and their weights, with the real parts apart from the imaginary ones. The count is padded.
struct PoleView {
  Size count;
  const double *place_re, *place_im, *weight_re, *weight_im;
};

/// The series of a profile's steps, as docs/scattering.md describes them.
struct StepView {
  static constexpr int kSharedWidths = 12;
  static constexpr int kMostTerms = 66;

  Size count;
  const double* widths;
  const Size* offsets;   // of each step's terms in `series`
  const double* series;  // a term has the four entries of a matrix, row by row
  const int* shared;     // a number for each of the commonest widths, and -1 for the others
  const int* terms;      // the most that any step of this width has
};

/// Solutions of -ψ'' - qψ = k²ψ to carry across all steps.
struct Sweep {
  Size points;
  const double* k;
  /// If set, the state is (ψ, ψ' + ikψ) over the incoming exponential, and otherwise (ψ, ψ').
  bool scaled;
  bool mirrored;  // whether it starts on the right
  bool every_edge;
  Size solutions;        // 1 or 2 for each k
  const double* starts;  // the state of each
  /// For each k and edge: the states, then a binary exponent for them and the count of zeros of ψ.
  double* results;
};

/// The closed system that the Lax pair gives for the densities U and V = U_x; see docs/method.md.
/// An array of nodes holds their real parts and then their imaginary parts.
struct LaxView {
  static constexpr Size kOrder = 24;
  static constexpr Size kTransferWidth = kOrder, kTransferSize = (kOrder + 3) * kTransferWidth;

  Size nodes;             // padded
  const double* rates;    // 2ik
  const double* weights;  // q = Im Σ weight·V
  const double* stakes;   // what an error in each node's V counts for
  double *u, *v;          // in t, kOrder + 1 Taylor coefficients each, of which the first is given
  double* scratch;        // five arrays of nodes
  double *q, *q_x;        // kOrder + 1 Taylor coefficients each
  double* transfer;       // the series in x of the matrix that carries any node
};

/// The sizes of a series' terms of the two highest orders, by what they may come to change q.
struct LastTerms {
  double sizes[2];
};

/// How a march's densities would have grown if they were small. Each is a padded array of nodes.
struct GrowthView {
  Size nodes;
  const double *rates, *jumps;  // the real rate, and the |jump| at the start
  const double* eventual;       // |weight| times the largest growth that is to come
  const double *sizes, *measures;
  double least_growth;     // that the mean takes at its word
  double *grown, *stakes;  // results
};

/// Some columns of a matrix that is held in strips of rows, as in linalg/strip_matrix.hpp.
struct StripView {
  const float* entries;  // of the first of these columns, in the first strip
  Size stride;           // from one strip to the next
  Size columns;
  bool crossed;  // whether every two columns are folded into one
};

/// The inner products of two vectors.
struct Gram {
  float first, mixed, second;
};

/// Takes `overlap` times the first of two vectors from the second, and then scales each.
struct Shear {
  float overlap, first, second;
};

struct Kernels {
  const char* name;
  /// Eliminates columns first to last - 1 of an n×n matrix in place, with row pivoting.
  void (*factor)(double* a, Size n, Size stride, int* pivots, Size first, Size last);
  /// Overwrites b with the solution, given all n columns' factors.
  void (*solve)(const double* lu, Size n, Size stride, const int* pivots, double* b);
  /// y += A x.
  void (*multiply)(const double* a, Size rows, Size columns, Size stride, const double* x,
                   double* y);
  /// The same for two vectors, of which the second follows the first by `x_step` or `y_step`.
  void (*multiply_two)(const double* a, Size rows, Size columns, Size stride, const double* x,
                       Size x_step, double* y, Size y_step);
  void (*multiply_two_roughly)(const float* a, Size rows, Size columns, Size stride, const float* x,
                               Size x_step, float* y, Size y_step);
  /// The same for some of a matrix's strips, with one `step` for both pairs.
  void (*multiply_strips)(const StripView& a, const int* strips, Size count, const float* x,
                          float* y, Size step);
  /// And for one strip, whose entries are sums of two floats.
  void (*multiply_strip_finely)(const StripView& a, const float* trailing, const double* x,
                                double* y, Size step);
  /// Writes doubles as such sums.
  void (*split)(const double* values, Size count, float* leading, float* trailing);
  /// Writes kStrip rows, which are `length` apart, as columns that are `stride` apart.
  void (*transpose_strip)(const double* rows, Size length, Size columns, double* to, Size stride);
  /// Takes orthonormal columns out of two consecutive vectors. The second's overlaps follow the
  /// first's by `step`.
  void (*project_two)(const float* basis, Size rows, Size columns, float* pair, float* overlaps,
                      Size step);
  Gram (*gram)(const float* pair, Size rows);
  void (*recombine)(const float* pair, Size rows, const Shear& shear, float* result);
  /// result = own·sources + sign·M·probes from slot `first` to `end`, for pairs of vectors and with
  /// the arrays of Equations::mixes. The rest of the strips that those reach is a copy of
  /// `sources`.
  void (*mix_two)(const float* mixes, Size rows, Size first, Size end, const float* sources,
                  float sign, const float* probes, float* result);
  /// C += A B, where A's rows and B's columns are padded, and A's stride is its rows.
  void (*multiply_matrices)(const double* a, Size rows, Size depth, const double* b, Size b_stride,
                            Size columns, double* c, Size c_stride);
  /// Writes A M + `added`, where M has the 2×2 blocks of Equations::mixes. Both counts of rows are
  /// padded, and `added` is zero below its own.
  void (*mix_columns)(const double* a, Size rows, Size columns, const double* direct,
                      const double* crossed, const double* added, Size added_rows, double* result);
  /// Multiplies two arrays of complex numbers.
  void (*multiply_each)(const double* a, const double* b, Size count, double* results);
  /// Replaces complex numbers by their exponentials; the count is padded.
  void (*exponentiate)(double* values, Size count);
  /// Writes weight/(place - z) for each pole, with the real parts apart from the imaginary ones.
  void (*pole_terms)(const PoleView& poles, double z_re, double z_im, double* re, double* im);
  /// Writes the sum of those terms.
  void (*pole_sum)(const PoleView& poles, double z_re, double z_im, double* sum);
  void (*sweep)(const StepView& steps, const Sweep& sweep);
  LastTerms (*expand_in_x)(const LaxView& lax);
  /// Overwrites U and V with their values a step further, by that expansion.
  void (*advance_in_x)(const LaxView& lax, double step);
  /// Expands in t, along the line that moves by `velocity` in x.
  LastTerms (*expand_in_t)(const LaxView& lax, double velocity);
  void (*advance_in_t)(const LaxView& lax, double step);
  /// Writes the growth at a distance, and the stakes. Returns the mean of |U|²/|jump|², weighted by
  /// the measure and the jump.
  double (*weigh_growth)(const GrowthView& growth, double distance, const double* u);
  /// Writes the moduli of complex numbers; the count is padded.
  void (*moduli)(const double* values, Size count, double* results);
  /// Writes Σ' z^j (I(n + m) + I(n - m)) with I(l) = 1/(1 - l²), over m = n % 2 + 2j and at least
  /// `terms` of them. The prime halves the term with m = 0.
  void (*last_term_series)(Size n, double z_re, double z_im, Size terms, double* sum);
};

/// The builds that this processor can run, from the slowest up, and then null.
const Kernels* const* usable_kernels();
/// The fastest of them, or the one that KDVRH_KERNELS names in the environment.
const Kernels& best_kernels();

inline constexpr Size padded(Size n) {
  return (n + kPadding - 1) / kPadding * kPadding;
}

inline constexpr Size whole_strips(Size n) {
  return (n + kStrip - 1) / kStrip * kStrip;
}

/// A column stride of at least n that is aligned and keeps columns out of each other's cache sets.
inline constexpr Size padded_stride(Size n) {
  const Size stride = (n + 3) / 4 * 4;
  return stride % 32 == 0 ? stride + 4 : stride;
}

}  // namespace kdvrh::detail
