// The steps of an iteration that are linear in the nodes, on a pair of vectors in single precision.
#include "strip.hpp"

namespace kdvrh::detail::KDVRH_ISA {
namespace {

template <int Columns>
inline void project(const float* basis, Size rows, float* pair, float* overlaps, Size step) {
  Strip first[Columns], second[Columns];
  KDVRH_UNROLLED
  for (int j = 0; j < Columns; ++j) first[j] = second[j] = Strip::all(0);
  for (Size i = 0; i < rows; i += kStrip) {
    const Strip one = Strip::load(pair + i), other = Strip::load(pair + rows + i);
    KDVRH_UNROLLED
    for (int j = 0; j < Columns; ++j) {
      const Strip entry = Strip::load(basis + j * rows + i);
      accumulate(first[j], entry, one);
      accumulate(second[j], entry, other);
    }
  }
  KDVRH_UNROLLED
  for (int j = 0; j < Columns; ++j) {
    first[j] = Strip::all(-(overlaps[j] = total(first[j])));
    second[j] = Strip::all(-(overlaps[step + j] = total(second[j])));
  }
  for (Size i = 0; i < rows; i += kStrip) {
    Strip one = Strip::load(pair + i), other = Strip::load(pair + rows + i);
    KDVRH_UNROLLED
    for (int j = 0; j < Columns; ++j) {
      const Strip entry = Strip::load(basis + j * rows + i);
      accumulate(one, entry, first[j]);
      accumulate(other, entry, second[j]);
    }
    one.store(pair + i);
    other.store(pair + rows + i);
  }
}

// Ones for the first `count` floats, and zeros after them.
inline Strip leading_ones(Size count) {
  static constexpr float kOnes[2 * kStrip] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
  return Strip::load(kOnes + kStrip - (count < 0 ? 0 : count > kStrip ? kStrip : count));
}

}  // namespace

void project_two(const float* basis, Size rows, Size columns, float* pair, float* overlaps,
                 Size step) {
  constexpr int kMost = Strip::kParts == 1 ? 4 : 2;
  Size j = 0;
  for (; j + kMost <= columns; j += kMost) {
    project<kMost>(basis + j * rows, rows, pair, overlaps + j, step);
  }
  for (; j + 2 <= columns; j += 2) project<2>(basis + j * rows, rows, pair, overlaps + j, step);
  if (j < columns) project<1>(basis + j * rows, rows, pair, overlaps + j, step);
}

Gram gram(const float* pair, Size rows) {
  Strip first = Strip::all(0), mixed = first, second = first;
  for (Size i = 0; i < rows; i += kStrip) {
    const Strip one = Strip::load(pair + i), other = Strip::load(pair + rows + i);
    accumulate(first, one, one);
    accumulate(mixed, one, other);
    accumulate(second, other, other);
  }
  return {total(first), total(mixed), total(second)};
}

void recombine(const float* pair, Size rows, const Shear& shear, float* result) {
  const Strip overlap = Strip::all(-shear.overlap);
  const Strip first = Strip::all(shear.first), second = Strip::all(shear.second);
  for (Size i = 0; i < rows; i += kStrip) {
    const Strip one = Strip::load(pair + i);
    Strip other = Strip::load(pair + rows + i);
    accumulate(other, overlap, one);
    (first * one).store(result + i);
    (second * other).store(result + rows + i);
  }
}

void mix_two(const float* mixes, Size rows, Size first, Size end, const float* sources, float sign,
             const float* probes, float* result) {
  const Strip signs = Strip::all(sign), minus = Strip::all(-1), ones = Strip::all(1);
  for (Size i = first / kStrip * kStrip; i < end; i += kStrip) {
    const Strip inside = leading_ones(end - i) + minus * leading_ones(first - i);
    const Strip own = inside * Strip::load(mixes + i) + (ones + minus * inside);
    const Strip direct = inside * signs * Strip::load(mixes + rows + i);
    const Strip crossed = inside * signs * Strip::load(mixes + 2 * rows + i);
    for (const Size place : {i, rows + i}) {
      const Strip probe = Strip::load(probes + place);
      Strip sum = own * Strip::load(sources + place);
      accumulate(sum, direct, probe);
      accumulate(sum, crossed, probe.swapped());
      sum.store(result + place);
    }
  }
}

}  // namespace kdvrh::detail::KDVRH_ISA
