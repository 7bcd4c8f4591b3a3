#include "resolution_watch.hpp"

#include <algorithm>
#include <cmath>

#include "aliasing.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::detail {

void ResolutionWatch::clear(const Collocation& system) {
  system_ = &system;
  piece_ = 0;
  factors_.clear();
  stretches_.clear();
}

void ResolutionWatch::add(Index node) {
  while (node >= system_->offset(piece_ + 1)) ++piece_;
  const Piece& piece = system_->plan().pieces[piece_];
  const auto place = static_cast<Index>(factors_.size());
  Factors& factors = factors_.emplace_back();
  if (!is_paired(piece.kind) || piece.size() < 2) return;
  const double* rows = system_->tails(piece_).last.data() + (node - system_->offset(piece_));
  factors = {rows[0], rows[piece.size()], system_->sites()[node].size};
  if (stretches_.empty() || stretches_.back().piece != piece_) {
    stretches_.push_back({piece_, place, place});
  }
  ++stretches_.back().end;
}

double ResolutionWatch::error(const double* re, const double* im) const {
  double error = 0;
  for (const auto [piece, first, end] : stretches_) {
    // In pairs of a real and an imaginary part, so that each sum is one instruction.
    Eigen::Array2d last(0, 0), previous(0, 0), totals(0, 0);
    for (Index i = first; i < end; ++i) {
      const Eigen::Array2d value(re[i], im[i]);
      last += factors_[i].last * value;
      previous += factors_[i].previous * value;
      totals += factors_[i].mass * value.abs();
    }
    const double total = totals.sum();
    const double size = std::sqrt(std::max(last.square().sum(), previous.square().sum()));
    if (size == 0) continue;
    error += 4 * size * aliasing_factor(system_->plan().pieces[piece].size(), size / total, 0);
  }
  return error;
}

}  // namespace kdvrh::detail
