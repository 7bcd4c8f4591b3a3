#include "strip_matrix.hpp"

#include <algorithm>
#include <utility>

namespace kdvrh::detail {

StripMatrix::StripMatrix(Index rows, Index columns, Index fine_columns, std::vector<Range> crossed)
    : rows_(rows),
      columns_(columns),
      fine_columns_(fine_columns),
      crossed_(std::move(crossed)),
      folded_(rows / kStrip) {
  for (const auto [first, end] : crossed_) {
    for (Index strip = whole_strips(first) / kStrip; strip < end / kStrip; ++strip) {
      folded_[strip] = 1;
    }
  }
  leading_.hold(rows * columns);
  trailing_.hold(rows * fine_columns);
}

const Range* StripMatrix::crossing(Index column) const {
  for (const Range& range : crossed_) {
    if (column >= range.first && column < range.end) return &range;
  }
  return nullptr;
}

// A folded entry lines up with the slot that it multiplies, and not with the row that it adds to.
void StripMatrix::set(int strip, double* entries) {
  for (std::size_t j = 0; folded_[strip] != 0 && j < crossed_.size(); ++j) {
    double* folded = entries + crossed_[j].first * kStrip;
    const double* even = folded;
    for (Index column = 0; column < crossed_[j].size(); column += 2, even += 2 * kStrip) {
      for (Index i = 0; i < kStrip; i += 2) {
        *folded++ = even[i + 1];
        *folded++ = even[kStrip + i];
      }
    }
  }
  float* leading = leading_.data() + strip * columns_ * kStrip;
  const Index fine = fine_columns_ * kStrip;
  best_kernels().split(entries, fine, leading, trailing_.data() + strip * fine);
  for (Index i = fine; i < columns_ * kStrip; ++i) leading[i] = static_cast<float>(entries[i]);
}

void StripMatrix::read(Index column, const std::vector<int>& strips, double* entries) const {
  const Range* range = crossing(column);
  for (const int strip : strips) {
    const bool folded = range != nullptr && folded_[strip] != 0;
    const Index place = folded ? (range->first + column) / 2 : column;
    const float* leading = &leading_[(strip * columns_ + place) * kStrip];
    const float* trailing = &trailing_[(strip * fine_columns_ + place) * kStrip];
    double* own = entries + strip * kStrip;
    for (Index i = 0; i < kStrip; ++i) own[i] = double{leading[i]} + trailing[i];
    for (Index i = column % 2; folded && i < kStrip; i += 2) own[i ^ 1] = std::exchange(own[i], 0);
  }
}

void StripMatrix::multiply(Range columns, const double* x, double* y) const {
  const bool crossed = crossing(columns.first) != nullptr;
  for (Index strip = 0; strip < rows_ / kStrip; ++strip) {
    const StripView view{&leading_[(strip * columns_ + columns.first) * kStrip], 0, columns.size(),
                         crossed && folded_[strip] != 0};
    best_kernels().multiply_strip_finely(
        view, &trailing_[(strip * fine_columns_ + columns.first) * kStrip], x + columns.first,
        y + strip * kStrip, rows_);
  }
}

void StripMatrix::multiply_roughly(const std::vector<int>& strips, Range columns, const float* x,
                                   float* y) const {
  const auto product = [&](const int* chosen, Index count, bool folded) {
    const StripView view{&leading_[columns.first * kStrip], columns_ * kStrip, columns.size(),
                         folded};
    best_kernels().multiply_strips(view, chosen, count, x + columns.first, y, rows_);
  };
  const auto count = static_cast<Index>(strips.size());
  if (crossing(columns.first) == nullptr) return product(strips.data(), count, false);
  constexpr Index kMostSorted = 64;
  for (Index first = 0; first < count; first += kMostSorted) {
    int sorted[2][kMostSorted];
    Index counts[2] = {0, 0};
    for (Index i = first; i < std::min(count, first + kMostSorted); ++i) {
      const int kind = folded_[strips[i]] != 0 ? 1 : 0;
      sorted[kind][counts[kind]++] = strips[i];
    }
    for (const int kind : {0, 1}) product(sorted[kind], counts[kind], kind == 1);
  }
}

}  // namespace kdvrh::detail
