#include "plan.hpp"

#include <stdexcept>
#include <string>

namespace kdvrh::detail {
namespace {

Index shape_size(const Piece& piece) {
  switch (piece.kind) {
    case PieceKind::kRightLens:
    case PieceKind::kLeftLens:
      return 0;
    case PieceKind::kRealSegment:
      return 2 * piece.size();
    case PieceKind::kGapPanel:
      return 2;
    case PieceKind::kGap:
    case PieceKind::kSolitons:
      return piece.size();
  }
  throw std::invalid_argument("a plan holds a piece of unknown kind");
}

}  // namespace

void validate(const Plan& plan) {
  Index nodes = 0;
  for (const Piece& piece : plan.pieces) {
    const Index n = piece.size();
    nodes += n;
    if (n == 0 || piece.p.size() != n || piece.w.size() != n || piece.origin.size() != n ||
        piece.noise.size() != n || piece.x_noise.size() != n || piece.t_noise.size() != n ||
        static_cast<Index>(piece.shape.size()) != shape_size(piece)) {
      throw std::invalid_argument("a piece of a plan has arrays of mismatched lengths");
    }
    if (piece.kind == PieceKind::kSolitons && &piece != &plan.pieces.back()) {
      throw std::invalid_argument("the solitons must be the last piece of a plan");
    }
  }
  if (nodes > kMostNodes) {
    throw std::invalid_argument("a plan has " + std::to_string(nodes) + " nodes; the limit is " +
                                std::to_string(kMostNodes));
  }
}

}  // namespace kdvrh::detail
