// Dense real kernels, compiled once for each instruction set and chosen at run time.
//
// They take raw column-major arrays so that no library template crosses between the builds.
#pragma once

#include <cstddef>

namespace kdvrh::detail {

struct DenseKernels {
  using Size = std::ptrdiff_t;

  const char* name;
  /// Eliminates columns first to last - 1 of an n×n matrix in place, with row pivoting.
  void (*factor)(double* a, Size n, Size stride, int* pivots, Size first, Size last);
  /// Overwrites b with the solution, given all n columns' factors.
  void (*solve)(const double* lu, Size n, Size stride, const int* pivots, double* b);
  /// y += A x.
  void (*multiply)(const double* a, Size rows, Size columns, Size stride, const double* x,
                   double* y);
};

const DenseKernels& portable_kernels();
/// Null where the build or the processor has no AVX2 and FMA.
const DenseKernels* avx2_kernels();
/// The fastest kernels that can run here, unless KDVRH_KERNELS=portable is in the environment.
const DenseKernels& best_kernels();

/// A column stride of at least n that is aligned and keeps columns out of each other's cache sets.
inline std::ptrdiff_t padded_stride(std::ptrdiff_t n) {
  const std::ptrdiff_t stride = (n + 3) / 4 * 4;
  return stride % 32 == 0 ? stride + 4 : stride;
}

}  // namespace kdvrh::detail
