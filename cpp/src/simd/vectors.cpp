// Loops over whole vectors: products with a matrix, Gram-Schmidt, exponentials and sums of poles.
#include "pack.hpp"

namespace kdvrh::detail::KDVRH_ISA {
namespace {

template <int Columns>
void add_columns(const double* a, Size rows, Size stride, const double* x, Size x_step, double* y,
                 Size y_step) {
  Pack first[Columns], second[Columns];
  for (int j = 0; j < Columns; ++j) {
    first[j] = x[j];
    second[j] = x[x_step + j];
  }
  Size i = 0;
  for (; i + kLanes <= rows; i += kLanes) {
    Pack one = Pack::load(y + i), other = Pack::load(y + y_step + i);
    for (int j = 0; j < Columns; ++j) {
      const Pack entry = Pack::load(a + j * stride + i);
      one = one + entry * first[j];
      other = other + entry * second[j];
    }
    one.store(y + i);
    other.store(y + y_step + i);
  }
  for (; i < rows; ++i) {
    for (int j = 0; j < Columns; ++j) {
      y[i] += a[j * stride + i] * x[j];
      y[y_step + i] += a[j * stride + i] * x[x_step + j];
    }
  }
}

template <int Columns>
void overlaps(const double* columns, Size rows, const double* vector, double* results) {
  Pack even[Columns], odd[Columns];
  for (int j = 0; j < Columns; ++j) even[j] = odd[j] = 0;
  for (Size i = 0; i < rows; i += 2 * kLanes) {
    const Pack first = Pack::load(vector + i), second = Pack::load(vector + i + kLanes);
    for (int j = 0; j < Columns; ++j) {
      even[j] = even[j] + first * Pack::load(columns + j * rows + i);
      odd[j] = odd[j] + second * Pack::load(columns + j * rows + i + kLanes);
    }
  }
  for (int j = 0; j < Columns; ++j) results[j] = total(even[j] + odd[j]);
}

template <int Columns>
void project_out(const double* columns, Size rows, double* vector, double* h) {
  double found[Columns];
  overlaps<Columns>(columns, rows, vector, found);
  for (Size i = 0; i < rows; i += kLanes) {
    Pack rest = Pack::load(vector + i);
    for (int j = 0; j < Columns; ++j) rest = rest - Pack::load(columns + j * rows + i) * found[j];
    rest.store(vector + i);
  }
  for (int j = 0; j < Columns; ++j) h[j] += found[j];
}

inline ComplexPack pole_term(const PoleView& poles, Size i, double z_re, double z_im) {
  const Pack re = Pack::load(poles.place_re + i) - z_re, im = Pack::load(poles.place_im + i) - z_im;
  const ComplexPack weight{Pack::load(poles.weight_re + i), Pack::load(poles.weight_im + i)};
  return (1 / (re * re + im * im)) * (weight * ComplexPack{re, -im});
}

}  // namespace

void multiply_two(const double* a, Size rows, Size columns, Size stride, const double* x,
                  Size x_step, double* y, Size y_step) {
  Size j = 0;
  for (; j + 4 <= columns; j += 4) {
    add_columns<4>(a + j * stride, rows, stride, x + j, x_step, y, y_step);
  }
  for (; j < columns; ++j) add_columns<1>(a + j * stride, rows, stride, x + j, x_step, y, y_step);
}

void orthonormalize(double* basis, Size padded_rows, Size count, double* h) {
  double* vector = basis + count * padded_rows;
  for (Size j = 0; j < count; ++j) h[j] = 0;
  // After one pass the basis drifts from orthogonal, and GMRES stalls above rounding.
  for (int pass = 0; pass < 2; ++pass) {
    Size j = 0;
    for (; j + 4 <= count; j += 4)
      project_out<4>(basis + j * padded_rows, padded_rows, vector, h + j);
    for (; j < count; ++j) project_out<1>(basis + j * padded_rows, padded_rows, vector, h + j);
  }
  overlaps<1>(vector, padded_rows, vector, h + count);
  h[count] = std::sqrt(h[count]);
  const Pack scale = h[count] > 0 ? 1 / h[count] : 0;
  for (Size i = 0; i < padded_rows; i += kLanes) (Pack::load(vector + i) * scale).store(vector + i);
}

void exponentiate(double* values, Size count) {
  for (double* block = values; block != values + 2 * count; block += 2 * kLanes) {
    double parts[2 * kLanes];
    for (Size i = 0; i < 2 * kLanes; ++i) parts[i / 2 + i % 2 * kLanes] = block[i];
    ComplexPack result;
    sine_and_cosine(Pack::load(parts + kLanes), result.im, result.re);
    (exponential(Pack::load(parts)) * result).store(parts, kLanes);
    for (Size i = 0; i < 2 * kLanes; ++i) block[i] = parts[i / 2 + i % 2 * kLanes];
  }
}

void pole_terms(const PoleView& poles, double z_re, double z_im, double* re, double* im) {
  for (Size i = 0; i < poles.count; i += kLanes)
    pole_term(poles, i, z_re, z_im).store(re + i, im - re);
}

void pole_sum(const PoleView& poles, double z_re, double z_im, double* sum) {
  ComplexPack terms{0, 0};
  for (Size i = 0; i < poles.count; i += kLanes) terms = terms + pole_term(poles, i, z_re, z_im);
  sum[0] = total(terms.re);
  sum[1] = total(terms.im);
}

}  // namespace kdvrh::detail::KDVRH_ISA
