#include "plan.hpp"

#include <stdexcept>
#include <string>

namespace kdvrh::detail {

void validate(const Plan& plan) {
  Index nodes = 0, dense = 0;
  for (const Piece& piece : plan.pieces) {
    nodes += piece.size();
    if (dense > 0 || !is_paired(piece.kind)) dense += piece.size();
    const auto fits = [&](const std::vector<double>& values, PieceKind owner) {
      return values.size() == (piece.kind == owner ? piece.nodes.size() : 0);
    };
    if (piece.nodes.empty() || !fits(piece.poles, PieceKind::kGap) ||
        !fits(piece.kappa, PieceKind::kSolitons) || !fits(piece.v11, PieceKind::kRealSegment) ||
        !fits(piece.v22, PieceKind::kRealSegment)) {
      throw std::invalid_argument("a piece of a plan has arrays of mismatched lengths");
    }
    if (piece.kind == PieceKind::kSolitons && &piece != &plan.pieces.back()) {
      throw std::invalid_argument("the solitons must be the last piece of a plan");
    }
  }
  if (const NodeCount found = NodeCount::of(nodes, dense); found.too_many()) {
    throw std::invalid_argument("a plan has " + std::to_string(found.count) +
                                " nodes; the limit is " + std::to_string(found.limit));
  }
}

}  // namespace kdvrh::detail
