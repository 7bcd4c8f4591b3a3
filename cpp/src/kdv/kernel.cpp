#include "kernel.hpp"

#include <algorithm>
#include <utility>

namespace kdvrh::detail {
namespace {

// The numbers of nodes from which compressing the kernel pays.
constexpr Index kMostDenseOnGaps = 200;
constexpr Index kMostDense = 450;

}  // namespace

Kernel::Kernel(const Plan& plan, const std::vector<std::unique_ptr<Basis>>& bases) {
  Index on_gaps = 0, paired = 0, leading = 0;
  std::vector<Range> segments;  // between two of them the Cauchy transform is imaginary
  for (const Piece& piece : plan.pieces) {
    const Index first = std::exchange(columns_, columns_ + 2 * piece.size());
    if (is_gap(piece.kind)) on_gaps += piece.size();
    if (!is_paired(piece.kind)) continue;
    paired += piece.size();
    if (leading != first) continue;
    leading = columns_;
    if (piece.kind != PieceKind::kRealSegment) continue;
    if (segments.empty() || segments.back().end != first) segments.push_back({first, first});
    segments.back().end = columns_;
  }
  rows_ = whole_strips(columns_);
  stride_ = padded_stride(rows_);
  first_dense_ = leading;
  if (on_gaps > kMostDenseOnGaps || on_gaps + paired > kMostDense) {
    poles_.emplace(plan, bases, leading);
    sketches_.emplace(columns_);
  } else if (paired > 0) {
    strips_.emplace(rows_, columns_, leading, std::move(segments));
  }
  dense_.hold(stride_ * (columns_ - first_dense_));
}

void Kernel::set(int strip, const double* rows, Buffer<double>& scratch) {
  const auto turn = [&](Index first, double* to, Index stride) {
    best_kernels().transpose_strip(rows + first, rows_, columns_ - first, to, stride);
  };
  if (first_dense_ < columns_) turn(first_dense_, dense_.data() + strip * kStrip, stride_);
  if (strips_) {
    turn(0, scratch.hold(columns_ * kStrip), kStrip);
    strips_->set(strip, scratch.data());
  }
  if (!sketches_) return;
  sketches_->add_strip(strip * kStrip, rows, rows_);
  if ((strip + 1) * kStrip == rows_) compress();
}

void Kernel::compress() {
  if (!poles_ || !sketches_) return;
  const PoleColumns& poles = *poles_;
  const auto row = [&](Index slot, Range columns, double* entries) {
    const Index middle = std::clamp(first_dense_, columns.first, columns.end);
    poles.row(slot, {columns.first, middle}, entries);
    for (Index j = middle; j < columns.end; ++j) entries[j - columns.first] = column(j)[slot];
  };
  const auto part_of_column = [&](Index slot, Range rows, double* entries) {
    if (slot < first_dense_) return poles.column(slot, rows, entries);
    std::copy_n(column(slot) + rows.first, rows.size(), entries);
  };
  compressed_.emplace(Entries{row, part_of_column}, *sketches_);
  sketches_.reset();
}

std::size_t Kernel::bytes() const {
  return dense_.bytes() + (strips_ ? strips_->bytes() : 0) + (poles_ ? poles_->bytes() : 0) +
         (compressed_ ? compressed_->bytes() : 0);
}

const double* Kernel::column(Index slot, const std::vector<int>& strips, double* scratch) const {
  if (slot >= first_dense_) return column(slot);
  if (strips_) strips_->read(slot, strips, scratch);
  if (poles_) poles_->column(slot, {0, columns_}, scratch);
  return scratch;
}

double Kernel::multiply(Range span, const double* sources, double* probes) const {
  if (strips_ && span.first < first_dense_) {
    strips_->multiply(span, sources, probes);
  } else {
    best_kernels().multiply_two(column(span.first), rows_, span.size(), stride_,
                                sources + span.first, rows_, probes, rows_);
  }
  return 2 * static_cast<double>(rows_ * span.size()) / kProductsPerNanosecond;
}

double Kernel::multiply_compressed(const double* sources, double* probes,
                                   std::vector<double>& scratch) const {
  if (!compressed_) return 0;
  compressed_->multiply(sources, probes, rows_, scratch);
  return 2 * static_cast<double>(compressed_->entries()) / kProductsPerNanosecond;
}

double Kernel::multiply_roughly(const std::vector<int>& strips, Range span, const float* sources,
                                float* probes) const {
  Index height = kStrip * static_cast<Index>(strips.size());
  if (compressed_) {
    compressed_->multiply_roughly({kStrip * strips.front(), kStrip * (strips.back() + 1)}, span,
                                  sources, probes, rows_);
    height = compressed_->entries() / rows_;
  } else if (strips_) {
    strips_->multiply_roughly(strips, span, sources, probes);
  }
  return static_cast<double>(height * span.size()) / kProductsPerNanosecond;
}

}  // namespace kdvrh::detail
