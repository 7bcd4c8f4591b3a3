// LU factorization tuned for the sizes that a collocation system has, 10 to a few hundred.
#include <Eigen/Core>

#include "loops.hpp"

namespace kdvrh::detail::KDVRH_ISA {
namespace {

using Column = Eigen::Map<Eigen::VectorXd>;
using Block = Eigen::Map<Eigen::MatrixXd, 0, Eigen::OuterStride<>>;
using ConstBlock = Eigen::Map<const Eigen::MatrixXd, 0, Eigen::OuterStride<>>;

constexpr Size kLane = Eigen::internal::packet_traits<double>::size;
constexpr Size kLeaf = 4;            // columns that are eliminated one at a time
constexpr Size kPanel = 48;          // deep enough to amortize a register tile's load and store
constexpr Size kShortColumn = 16;    // up to this, plain loops beat the set-up of vector ones
constexpr Size kUnpackedRows = 400;  // beyond this, Eigen's packed product wins

// C -= A B for a tile of Lanes·Width rows and Columns columns, held in registers.
template <int Lanes, int Width, int Columns>
inline void subtract_tile(double* c, const double* a, const double* b, Size depth, Size stride) {
  using Lane = Eigen::Array<double, Width, 1>;
  Lane sum[Columns][Lanes];
  for (int j = 0; j < Columns; ++j) {
    for (int i = 0; i < Lanes; ++i) sum[j][i] = Lane::Map(c + j * stride + i * Width);
  }
  for (Size k = 0; k < depth; ++k) {
    Lane left[Lanes];
    for (int i = 0; i < Lanes; ++i) left[i] = Lane::Map(a + k * stride + i * Width);
    for (int j = 0; j < Columns; ++j) {
      for (int i = 0; i < Lanes; ++i) sum[j][i] -= left[i] * b[j * stride + k];
    }
  }
  for (int j = 0; j < Columns; ++j) {
    for (int i = 0; i < Lanes; ++i) Lane::Map(c + j * stride + i * Width) = sum[j][i];
  }
}

template <int Lanes, int Width>
void subtract_strip(double* c, const double* a, const double* b, Size columns, Size depth,
                    Size stride) {
  Size j = 0;
  for (; j + 4 <= columns; j += 4) {
    subtract_tile<Lanes, Width, 4>(c + j * stride, a, b + j * stride, depth, stride);
  }
  for (; j < columns; ++j)
    subtract_tile<Lanes, Width, 1>(c + j * stride, a, b + j * stride, depth, stride);
}

// For fewer than 2·Width rows, in ever narrower registers.
template <int Width>
void subtract_rest(double* c, const double* a, const double* b, Size rows, Size columns, Size depth,
                   Size stride) {
  const Size done = rows >= Width ? Width : 0;
  if (done > 0) subtract_strip<1, Width>(c, a, b, columns, depth, stride);
  if constexpr (Width > 1) {
    subtract_rest<Width / 2>(c + done, a + done, b, rows - done, columns, depth, stride);
  }
}

// C -= A B, for three blocks of one matrix.
void subtract_product(double* c, const double* a, const double* b, Size rows, Size columns,
                      Size depth, Size stride) {
  if (rows > kUnpackedRows && columns > kPanel) {
    const Eigen::OuterStride<> outer(stride);
    Block(c, rows, columns, outer).noalias() -=
        ConstBlock(a, rows, depth, outer) * ConstBlock(b, depth, columns, outer);
    return;
  }
  Size i = 0;
  for (; i + 3 * kLane <= rows; i += 3 * kLane) {
    subtract_strip<3, kLane>(c + i, a + i, b, columns, depth, stride);
  }
  if (i + 2 * kLane <= rows) {
    subtract_strip<2, kLane>(c + i, a + i, b, columns, depth, stride);
    i += 2 * kLane;
  }
  subtract_rest<kLane>(c + i, a + i, b, rows - i, columns, depth, stride);
}

Size halve(Size width) {
  return (width / 2 + kLeaf - 1) / kLeaf * kLeaf;
}

// B = L⁻¹ B for a unit lower triangle L.
void solve_lower(const double* l, double* b, Size size, Size columns, Size stride) {
  if (size > kLeaf) {
    const Size half = halve(size);
    solve_lower(l, b, half, columns, stride);
    subtract_product(b + half, l + half, b, size - half, columns, half, stride);
    solve_lower(l + half * (stride + 1), b + half, size - half, columns, stride);
    return;
  }
  const auto entry = [&](Size i, Size j) { return i < size ? l[j * stride + i] : 0.0; };
  const double l10 = entry(1, 0), l20 = entry(2, 0), l21 = entry(2, 1);
  const double l30 = entry(3, 0), l31 = entry(3, 1), l32 = entry(3, 2);
  for (double* x = b; x != b + columns * stride; x += stride) {
    if (size > 1) x[1] -= l10 * x[0];
    if (size > 2) x[2] -= l20 * x[0] + l21 * x[1];
    if (size > 3) x[3] -= l30 * x[0] + l31 * x[1] + l32 * x[2];
  }
}

void swap_rows(double* a, Size columns, Size stride, Size first, Size second) {
  for (double* x = a; x != a + columns * stride; x += stride) {
    const double kept = x[first];
    x[first] = x[second];
    x[second] = kept;
  }
}

// Eliminates columns [first, last) within those columns; rows are swapped across the matrix.
void factor_panel(double* a, Size n, Size stride, int* pivots, Size first, Size last) {
  if (last - first > kLeaf) {
    const Size middle = first + halve(last - first);
    factor_panel(a, n, stride, pivots, first, middle);
    double* upper = a + middle * stride + first;
    solve_lower(a + first * (stride + 1), upper, middle - first, last - middle, stride);
    subtract_product(a + middle * (stride + 1), a + first * stride + middle, upper, n - middle,
                     last - middle, middle - first, stride);
    factor_panel(a, n, stride, pivots, middle, last);
    return;
  }
  for (Size k = first; k < last; ++k) {
    Column column(a + k * (stride + 1), n - k);
    // The systems are of the second kind, so the diagonal is nearly always the pivot.
    Size pivot = 0;
    if (column.cwiseAbs().maxCoeff() > (column[0] < 0 ? -column[0] : column[0])) {
      column.cwiseAbs().maxCoeff(&pivot);
      swap_rows(a, n, stride, k, k + pivot);
    }
    pivots[k] = static_cast<int>(k + pivot);
    Column below(a + k * (stride + 1) + 1, n - k - 1);
    below *= 1 / column[0];
    for (Size j = k + 1; j < last; ++j) {
      Column(a + j * stride + k + 1, n - k - 1) -= a[j * stride + k] * below;
    }
  }
}

// y += A x for one column or four, in ever narrower registers. A loop of Eigen's would split the
// rows by their address, and a compiler may round its two parts differently.
template <int Width, int Columns>
inline void add_columns(const double* a, Size rows, Size stride,
                        const Eigen::Array<double, Columns, 1>& x, double* y) {
  using Lane = Eigen::Array<double, Width, 1>;
  Size i = 0;
  for (; i + Width <= rows; i += Width) {
    const auto term = [&](Size j) -> Lane { return x[j] * Lane::Map(a + j * stride + i); };
    if constexpr (Columns == 1) {
      Lane::Map(y + i) += term(0);
    } else {
      Lane::Map(y + i) += (term(0) + term(1)) + (term(2) + term(3));
    }
  }
  if constexpr (Width > 1) add_columns<Width / 2, Columns>(a + i, rows - i, stride, x, y + i);
}

// y += sign · A x.
template <int Sign>
void accumulate(const double* a, Size rows, Size columns, Size stride, const double* x, double* y) {
  Size j = 0;
  for (; j + 4 <= columns; j += 4) {
    add_columns<kLane, 4>(a + j * stride, rows, stride, Sign * Eigen::Array4d::Map(x + j), y);
  }
  for (; j < columns; ++j) {
    add_columns<kLane, 1>(a + j * stride, rows, stride, Eigen::Array<double, 1, 1>(Sign * x[j]), y);
  }
}

void solve_by_rows(const double* __restrict lu, Size n, Size stride, double* __restrict b) {
  for (Size i = 1; i < n; ++i) {
    double sum = b[i];
    for (Size j = 0; j < i; ++j) sum -= lu[j * stride + i] * b[j];
    b[i] = sum;
  }
  for (Size i = n - 1; i >= 0; --i) {
    double sum = b[i];
    for (Size j = n - 1; j > i; --j) sum -= lu[j * stride + i] * b[j];
    b[i] = sum / lu[i * (stride + 1)];
  }
}

}  // namespace

void factor(double* a, Size n, Size stride, int* pivots, Size first, Size last) {
  for (Size begin = first; begin < last; begin += kPanel) {
    const Size end = begin + kPanel < last ? begin + kPanel : last;
    factor_panel(a, n, stride, pivots, begin, end);
    if (end == n) break;
    double* upper = a + end * stride + begin;
    solve_lower(a + begin * (stride + 1), upper, end - begin, n - end, stride);
    subtract_product(a + end * (stride + 1), a + begin * stride + end, upper, n - end, n - end,
                     end - begin, stride);
  }
}

void solve(const double* lu, Size n, Size stride, const int* pivots, double* b) {
  for (Size k = 0; k < n; ++k) swap_rows(b, 1, 1, k, pivots[k]);
  if (n <= kShortColumn) return solve_by_rows(lu, n, stride, b);
  for (Size begin = 0; begin < n; begin += kLeaf) {
    const Size end = begin + kLeaf < n ? begin + kLeaf : n;
    solve_lower(lu + begin * (stride + 1), b + begin, end - begin, 1, stride);
    accumulate<-1>(lu + begin * stride + end, n - end, end - begin, stride, b + begin, b + end);
  }
  for (Size end = n; end > 0;) {
    const Size begin = (end - 1) / kLeaf * kLeaf;
    for (Size k = end - 1; k >= begin; --k) {
      b[k] /= lu[k * (stride + 1)];
      for (Size i = begin; i < k; ++i) b[i] -= lu[k * stride + i] * b[k];
    }
    accumulate<-1>(lu + begin * stride, begin, end - begin, stride, b + begin, b);
    end = begin;
  }
}

void multiply(const double* a, Size rows, Size columns, Size stride, const double* x, double* y) {
  accumulate<1>(a, rows, columns, stride, x, y);
}

}  // namespace kdvrh::detail::KDVRH_ISA
