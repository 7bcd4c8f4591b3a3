#include "block_factors.hpp"

#include <algorithm>
#include <utility>

namespace kdvrh::detail {
namespace {

constexpr Index kColumnsBetweenChecks = 96;  // a tenth of a second at the largest size
constexpr Index kMostOnGaps = 200;           // unknowns in one block
constexpr Index kBlockSize = 40;

}  // namespace

void BlockFactors::choose_whole(const Equations& equations) {
  blocks_.assign(1, {0, equations.size(), 0});
}

void BlockFactors::choose_singles(const Collocation& system, const Equations& equations) {
  const Index paired = equations.paired_size();
  blocks_.assign(1, {paired, equations.size() - paired, 0});
  if (blocks_[0].size <= kMostOnGaps) return;
  const std::vector<Piece>& pieces = system.plan().pieces;
  std::vector<Block> parts{{paired, 0, 0}};
  Index on_gaps = 0;
  for (std::size_t j = 0; j < pieces.size(); ++j) {
    if (is_paired(pieces[j].kind)) continue;
    const bool continues = pieces[j].kind == PieceKind::kGapPanel && !pieces[j].root_at_start;
    if (const Block last = parts.back(); last.size >= kBlockSize && !continues) {
      parts.push_back({last.first + last.size, 0, last.end_of_storage()});
    }
    for (Index node = system.offset(j); node < system.offset(j + 1); ++node) {
      parts.back().size += equations.active(node) ? 1 : 0;
    }
    if (is_gap(pieces[j].kind)) on_gaps += pieces[j].size();
  }
  if (on_gaps > kMostOnGaps) blocks_ = std::move(parts);
}

bool BlockFactors::factor(const Collocation& system, const Equations& equations,
                          const StopRequest& stop) {
  matrix_.hold(blocks_.back().end_of_storage());
  pivots_.resize(equations.size());
  for (const auto [first, n, place] : blocks_) {
    double* block = matrix_.data() + place;
    equations.assemble(system, first, first + n, block, padded_stride(n));
    for (Index column = 0; column < n; column += kColumnsBetweenChecks) {
      if (column > 0 && stop && stop()) return false;
      best_kernels().factor(block, n, padded_stride(n), pivots_.data() + first, column,
                            std::min(n, column + kColumnsBetweenChecks));
    }
  }
  return true;
}

void BlockFactors::solve(double* rows) const {
  for (const auto [first, n, place] : blocks_) {
    if (n == 0) continue;
    best_kernels().solve(matrix_.data() + place, n, padded_stride(n), pivots_.data() + first,
                         rows + first);
  }
}

double BlockFactors::work() const {
  double total = 0;
  for (const Block& block : blocks_) {
    const auto n = static_cast<double>(block.size);
    total += n * (40 + n * (2 + n / (3 * kProductsPerNanosecond)));
  }
  return total;
}

}  // namespace kdvrh::detail
