// Products of a matrix with two vectors at once, which reads each entry once for both.
#include "pack.hpp"

namespace kdvrh::detail::KDVRH_ISA {
namespace {

// The blocks of a compressed kernel are short and unaligned, so wider registers gain nothing.
constexpr int kWidestBytes = 32;

template <class Number>
using Packet = typename packet::find_best_packet<Number, kWidestBytes / sizeof(Number)>::type;
template <class Number>
constexpr Size kWidth = packet::unpacket_traits<Packet<Number>>::size;

template <class Number>
inline Packet<Number> load(const Number* from) {
  return packet::ploadu<Packet<Number>>(from);
}

template <int Columns, class Number>
inline void add_columns(const Number* a, Size rows, Size stride, const Number* x, Size x_step,
                        Number* y, Size y_step) {
  Packet<Number> first[Columns], second[Columns];
  for (int j = 0; j < Columns; ++j) {
    first[j] = packet::pset1<Packet<Number>>(x[j]);
    second[j] = packet::pset1<Packet<Number>>(x[x_step + j]);
  }
  Size i = 0;
  for (; i + kWidth<Number> <= rows; i += kWidth<Number>) {
    Packet<Number> one = load(y + i), other = load(y + y_step + i);
    for (int j = 0; j < Columns; ++j) {
      const Packet<Number> entry = pinned(load(a + j * stride + i));
      one = packet::pmadd(entry, first[j], one);
      other = packet::pmadd(entry, second[j], other);
    }
    packet::pstoreu(y + i, one);
    packet::pstoreu(y + y_step + i, other);
  }
  for (; i < rows; ++i) {
    for (int j = 0; j < Columns; ++j) {
      y[i] += a[j * stride + i] * x[j];
      y[y_step + i] += a[j * stride + i] * x[x_step + j];
    }
  }
}

template <class Number>
inline void add_product(const Number* a, Size rows, Size columns, Size stride, const Number* x,
                        Size x_step, Number* y, Size y_step) {
  Size j = 0;
  for (; j + 4 <= columns; j += 4) {
    add_columns<4>(a + j * stride, rows, stride, x + j, x_step, y, y_step);
  }
  for (; j + 2 <= columns; j += 2) {
    add_columns<2>(a + j * stride, rows, stride, x + j, x_step, y, y_step);
  }
  if (j < columns) add_columns<1>(a + j * stride, rows, stride, x + j, x_step, y, y_step);
}

}  // namespace

void multiply_two(const double* a, Size rows, Size columns, Size stride, const double* x,
                  Size x_step, double* y, Size y_step) {
  add_product(a, rows, columns, stride, x, x_step, y, y_step);
}

void multiply_two_roughly(const float* a, Size rows, Size columns, Size stride, const float* x,
                          Size x_step, float* y, Size y_step) {
  add_product(a, rows, columns, stride, x, x_step, y, y_step);
}

}  // namespace kdvrh::detail::KDVRH_ISA
