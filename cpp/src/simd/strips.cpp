// Products of a matrix that is held in strips of rows, as linalg/strip_matrix.hpp describes it.
#include "strip.hpp"

namespace kdvrh::detail::KDVRH_ISA {
namespace {

// As many strips as leave two sums each in registers.
constexpr int kStripsAtOnce = Strip::kParts == 1 ? 6 : Strip::kParts == 2 ? 3 : 1;
// A plan that was last used long ago comes from main memory, too slowly for the processor's own
// guess of what is next.
constexpr Size kColumnsAhead = 16;

template <int Count, bool Crossed>
void add_strips(const StripView& a, const int* strips, const float* x, float* y, Size step) {
  const float* entries[Count];
  Strip first[Count], second[Count];
  KDVRH_UNROLLED
  for (int i = 0; i < Count; ++i) {
    entries[i] = a.entries + strips[i] * a.stride;
    first[i] = second[i] = Strip::all(0);
  }
  const auto factor = [](const float* from, Size j) {
    return Crossed ? Strip::alternating(from + 2 * j) : Strip::all(from[j]);
  };
  const Size columns = Crossed ? a.columns / 2 : a.columns;
  for (Size j = 0; j < columns; ++j) {
    const Strip one = factor(x, j), other = factor(x + step, j);
    KDVRH_UNROLLED
    for (int i = 0; i < Count; ++i) {
      const Strip entry = Strip::load(entries[i] + j * kStrip);
      accumulate(first[i], entry, one);
      accumulate(second[i], entry, other);
    }
  }
  const auto add = [](const Strip& sum, float* to) {
    (Strip::load(to) + (Crossed ? sum.swapped() : sum)).store(to);
  };
  KDVRH_UNROLLED
  for (int i = 0; i < Count; ++i) {
    add(first[i], y + strips[i] * kStrip);
    add(second[i], y + step + strips[i] * kStrip);
  }
}

// In groups of nearly equal size, since a lone strip waits for its own sums.
template <int Count, bool Crossed>
void add_groups(const StripView& a, const int* strips, Size count, const float* x, float* y,
                Size step) {
  const auto groups = [](Size left) { return (left + kStripsAtOnce - 1) / kStripsAtOnce; };
  for (; count > (Count - 1) * groups(count); count -= Count, strips += Count) {
    add_strips<Count, Crossed>(a, strips, x, y, step);
  }
  if constexpr (Count > 1) add_groups<Count - 1, Crossed>(a, strips, count, x, y, step);
}

inline Pack widened(const float* from) {
#if defined(EIGEN_VECTORIZE_AVX512)
  return Pack::of(_mm512_maskz_cvtps_pd(0xFF, _mm256_loadu_ps(from)));
#elif defined(EIGEN_VECTORIZE_AVX)
  return Pack::of(_mm256_cvtps_pd(_mm_loadu_ps(from)));
#else
  double values[kLanes];
  for (Size i = 0; i < kLanes; ++i) values[i] = from[i];
  return Pack::load(values);
#endif
}

// Two doubles, over and over.
inline void alternate(const double* pair, Pack (&packs)[2]) {
#if defined(EIGEN_VECTORIZE_AVX512)
  packs[0] = packs[1] = Pack::of(_mm512_maskz_broadcast_f64x2(0xFF, _mm_loadu_pd(pair)));
#else
  double values[2 * kLanes];
  for (Size i = 0; i < 2 * kLanes; ++i) values[i] = pair[i % 2];
  packs[0] = Pack::load(values);
  packs[1] = Pack::load(values + kLanes);
#endif
}

template <bool Crossed>
void add_strip_finely(const float* leading, const float* trailing, Size columns, const double* x,
                      double* y, Size step) {
  constexpr Size kPacks = kStrip / kLanes;
  Pack sums[2][kPacks];
  KDVRH_UNROLLED
  for (Size i = 0; i < kPacks; ++i) sums[0][i] = sums[1][i] = 0;
  for (Size j = 0; j < (Crossed ? columns / 2 : columns); ++j) {
    packet::prefetch(leading + (j + kColumnsAhead) * kStrip);
    packet::prefetch(trailing + (j + kColumnsAhead) * kStrip);
    Pack factors[2][2];
    KDVRH_UNROLLED
    for (Size side = 0; side < 2; ++side) {
      if constexpr (Crossed) {
        alternate(x + side * step + 2 * j, factors[side]);
      } else {
        factors[side][0] = factors[side][1] = x[side * step + j];
      }
    }
    KDVRH_UNROLLED
    for (Size i = 0; i < kPacks; ++i) {
      const Size place = j * kStrip + i * kLanes;
      const Pack entry = widened(leading + place) + widened(trailing + place);
      KDVRH_UNROLLED
      for (Size side = 0; side < 2; ++side)
        sums[side][i] = sums[side][i] + entry * factors[side][i % 2];
    }
  }
  KDVRH_UNROLLED
  for (Size side = 0; side < 2; ++side) {
    double values[kStrip];
    KDVRH_UNROLLED
    for (Size i = 0; i < kPacks; ++i) sums[side][i].store(values + i * kLanes);
    for (Size i = 0; i < kStrip; ++i) y[side * step + i] += values[Crossed ? i ^ 1 : i];
  }
}

}  // namespace

void multiply_strips(const StripView& a, const int* strips, Size count, const float* x, float* y,
                     Size step) {
  (a.crossed ? add_groups<kStripsAtOnce, true> : add_groups<kStripsAtOnce, false>)(a, strips, count,
                                                                                   x, y, step);
}

void multiply_strip_finely(const StripView& a, const float* trailing, const double* x, double* y,
                           Size step) {
  (a.crossed ? add_strip_finely<true> : add_strip_finely<false>)(a.entries, trailing, a.columns, x,
                                                                 y, step);
}

void transpose_strip(const double* rows, Size length, Size columns, double* to, Size stride) {
  Size j = 0;
  for (; j + kLanes <= columns; j += kLanes) {
    for (Size first = 0; first < kStrip; first += kLanes) {
      packet::PacketBlock<Register, kLanes> block;
      for (Size i = 0; i < kLanes; ++i)
        block.packet[i] = Pack::load(rows + (first + i) * length + j).raw;
      packet::ptranspose(block);
      for (Size i = 0; i < kLanes; ++i)
        Pack::of(block.packet[i]).store(to + (j + i) * stride + first);
    }
  }
  for (; j < columns; ++j) {
    for (Size i = 0; i < kStrip; ++i) to[j * stride + i] = rows[i * length + j];
  }
}

void split(const double* __restrict values, Size count, float* __restrict leading,
           float* __restrict trailing) {
  for (Size i = 0; i < count; ++i) leading[i] = static_cast<float>(values[i]);
  for (Size i = 0; i < count; ++i) trailing[i] = static_cast<float>(values[i] - leading[i]);
}

}  // namespace kdvrh::detail::KDVRH_ISA
