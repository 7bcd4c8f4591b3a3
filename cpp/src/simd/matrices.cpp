// Products of small matrices, for the equations of a reduced basis.
#include "pack.hpp"

namespace kdvrh::detail::KDVRH_ISA {
namespace {

constexpr int kTileColumns = kLanes == 8 ? 8 : 4;  // with three packs each, they fill the registers

template <int Packs>
void add_tile(const double* a, Size a_stride, Size depth, const double* b, Size b_stride, double* c,
              Size c_stride) {
  Pack sums[kTileColumns][Packs];
  KDVRH_UNROLLED
  for (int j = 0; j < kTileColumns; ++j) {
    KDVRH_UNROLLED
    for (int i = 0; i < Packs; ++i) sums[j][i] = Pack::load(c + j * c_stride + i * kLanes);
  }
  for (Size k = 0; k < depth; ++k) {
    Pack left[Packs];
    KDVRH_UNROLLED
    for (int i = 0; i < Packs; ++i) left[i] = Pack::load_once(a + k * a_stride + i * kLanes);
    KDVRH_UNROLLED
    for (int j = 0; j < kTileColumns; ++j) {
      const Pack factor = b[j * b_stride + k];
      KDVRH_UNROLLED
      for (int i = 0; i < Packs; ++i) sums[j][i] = sums[j][i] + left[i] * factor;
    }
  }
  KDVRH_UNROLLED
  for (int j = 0; j < kTileColumns; ++j) {
    KDVRH_UNROLLED
    for (int i = 0; i < Packs; ++i) sums[j][i].store(c + j * c_stride + i * kLanes);
  }
}

}  // namespace

void multiply_matrices(const double* a, Size rows, Size depth, const double* b, Size b_stride,
                       Size columns, double* c, Size c_stride) {
  for (Size i = 0; i < rows;) {
    const Size left = (rows - i) / kLanes, packs = left == 4 ? 2 : left < 3 ? left : 3;
    const auto tile = packs == 3 ? add_tile<3> : packs == 2 ? add_tile<2> : add_tile<1>;
    for (Size j = 0; j < columns; j += kTileColumns) {
      tile(a + i, rows, depth, b + j * b_stride, b_stride, c + j * c_stride + i, c_stride);
    }
    i += packs * kLanes;
  }
}

void mix_columns(const double* a, Size rows, Size columns, const double* direct,
                 const double* crossed, const double* added, Size added_rows, double* result) {
  for (Size j = 0; j < columns;
       j += 2, a += 2 * rows, added += 2 * added_rows, result += 2 * rows) {
    const Pack m00 = direct[j], m01 = crossed[j], m10 = crossed[j + 1], m11 = direct[j + 1];
    for (Size i = 0; i < rows; i += kLanes) {
      const ComplexPack pair = ComplexPack::load_once(a + i, rows);
      const ComplexPack start =
          i < added_rows ? ComplexPack::load(added + i, added_rows) : ComplexPack{0, 0};
      ComplexPack{start.re + pair.re * m00 + pair.im * m10,
                  start.im + pair.re * m01 + pair.im * m11}
          .store(result + i, rows);
    }
  }
}

void multiply_each(const double* __restrict a, const double* __restrict b, Size count,
                   double* __restrict results) {
  for (Size i = 0; i < 2 * count; i += 2) {
    results[i] = a[i] * b[i] - a[i + 1] * b[i + 1];
    results[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
  }
}

}  // namespace kdvrh::detail::KDVRH_ISA
