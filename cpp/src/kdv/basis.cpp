#include "basis.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr Index kTailLength = 2;  // one coefficient alone can vanish by symmetry
constexpr Index kEarlierLength = 3;

Eigen::MatrixXd last_coefficients(const ChebyshevGrid& grid, Index step) {
  Eigen::MatrixXd rows(std::min(kTailLength, grid.size() / step), grid.size());
  for (Index j = 0; j < rows.rows(); ++j) {
    rows.row(j) = grid.coefficient_row(grid.size() - 1 - step * j);
  }
  return rows;
}

class Straight final : public Basis {
 public:
  explicit Straight(const Piece& piece)
      : anchor_(piece.anchor),
        length_(std::abs(piece.end - piece.start)),
        segment_(piece.start, piece.end, piece.size()) {}

  Point node(Index i) const override { return {anchor_, segment_.node(i)}; }
  Complex mass(Index i) const override { return -over_two_pi_i(segment_.weight(i)); }
  void cauchy_row(const Point& z, Complex* row) const override {
    segment_.cauchy_row((z.anchor - anchor_) + z.offset, row);
  }
  void probe_row(Index i, Complex* row) const override { segment_.node_row(i, row); }
  Eigen::MatrixXd tail_rows() const override {
    return last_coefficients(segment_.grid(), 1) * (length_ / (2 * kPi));
  }
  Eigen::MatrixXd earlier_rows() const override {
    const Index n = segment_.size(), top = std::min(4 * n / 5, n - 1 - kTailLength);
    Eigen::MatrixXd rows(top < kEarlierLength ? 0 : kEarlierLength, n);
    for (Index j = 0; j < rows.rows(); ++j) rows.row(j) = segment_.grid().coefficient_row(top - j);
    return rows * (length_ / (2 * kPi));
  }

 private:
  double anchor_, length_;
  Segment segment_;
};

// The adjoint problem has the reciprocal weight, whose Gauss nodes are the dual ones. Collocating
// there doubles the order of q.
class WholeGap final : public Basis {
 public:
  explicit WholeGap(const Piece& piece) : gap_(piece.start.real(), piece.end.real(), piece.shape) {}

  Point node(Index i) const override { return gap_.node(i); }
  Point probe(Index i) const override { return gap_.dual_node(i); }
  Complex mass(Index i) const override { return -over_two_pi_i(gap_.weight(i)); }
  void cauchy_row(const Point& z, Complex* row) const override { gap_.cauchy_row(z, row); }
  void probe_row(Index i, Complex* row) const override { cauchy_row(probe(i), row); }
  Eigen::MatrixXd tail_rows() const override { return gap_.tail_row() / (2 * kPi); }

 private:
  Gap gap_;
};

// The end of a gap, k = edge ± length·s² with 0 < s < 1. At the lower edge u is an odd polynomial
// in s; at the upper edge u s is an even one. Either way the transform is a segment's, in s.
class GapEnd final : public Basis {
 public:
  GapEnd(const Piece& piece, bool lower)
      : lower_(lower),
        size_(piece.size()),
        edge_{piece.anchor, lower ? piece.start : piece.end},
        junction_(lower ? piece.end : piece.start),
        reach_((piece.end - piece.start).real() * (lower ? 1 : -1)),
        segment_(-2.0, 0.0, 2 * size_) {}

  Point node(Index i) const override {
    return {edge_.anchor, edge_.offset + reach_ * root(i) * root(i)};
  }
  Complex mass(Index i) const override {
    return -over_two_pi_i(2 * std::abs(reach_) * root(i) * segment_.weight(size_ + i));
  }
  void cauchy_row(const Point& z, Complex* row) const override {
    const Complex s = std::sqrt(((z.anchor - edge_.anchor) + (z.offset - edge_.offset)) / reach_);
    std::vector<Complex> both(2 * size_);
    const Complex beyond = (z.anchor - edge_.anchor) + z.offset - junction_;
    segment_.cauchy_row(beyond / (reach_ * (s + 1.0)), both.data());
    fold(both, s, row);
  }
  void probe_row(Index i, Complex* row) const override {
    std::vector<Complex> both(2 * size_);
    segment_.node_row(size_ + i, both.data());
    fold(both, root(i), row);
  }
  Eigen::MatrixXd tail_rows() const override {
    // u s is even at both edges; its last coefficients are those of the degrees below the odd top.
    Eigen::MatrixXd rows(std::min(kTailLength, size_), size_);
    for (Index j = 0; j < rows.rows(); ++j) {
      rows.row(j) = segment_.grid()
                        .coefficient_row(2 * (size_ - 1 - j))
                        .tail(size_)
                        .cwiseProduct(segment_.grid().nodes().tail(size_).transpose());
    }
    return rows * (2 * std::abs(reach_) / kPi);
  }

 private:
  double root(Index i) const { return segment_.grid().nodes()[size_ + i]; }
  void fold(const std::vector<Complex>& both, Complex s, Complex* row) const {
    for (Index i = 0; i < size_; ++i) {
      const Complex own = both[size_ + i], mirror = both[size_ - 1 - i];
      row[i] = lower_ ? own - mirror : -(own + mirror) * root(i) / s;
    }
  }

  bool lower_;
  Index size_;
  Point edge_;
  Complex junction_;
  double reach_;
  Segment segment_;  // in s - 1, which stays accurate at the junction with the next panel
};

// Poles at iκ. The mirror image doubles a mass on the imaginary axis, so each carries iκ.
class Poles final : public Basis {
 public:
  explicit Poles(const Piece& piece) : kappa_(piece.shape) {}

  Point node(Index i) const override { return {0, mass(i)}; }
  Complex mass(Index i) const override { return {0, kappa_[i]}; }
  void cauchy_row(const Point& z, Complex* row) const override {
    for (Index i = 0; i < static_cast<Index>(kappa_.size()); ++i) {
      const Complex distance = z.anchor + z.offset - mass(i);
      row[i] = distance == 0.0 ? 0.0 : times(mass(i), inverse(distance));
    }
  }
  void probe_row(Index i, Complex* row) const override { cauchy_row(node(i), row); }
  Eigen::MatrixXd tail_rows() const override { return {0, static_cast<Index>(kappa_.size())}; }

 private:
  std::vector<double> kappa_;
};

}  // namespace

std::unique_ptr<Basis> make_basis(const Piece& piece) {
  if (piece.kind == PieceKind::kGap) return std::make_unique<WholeGap>(piece);
  if (piece.kind == PieceKind::kSolitons) return std::make_unique<Poles>(piece);
  if (piece.kind == PieceKind::kGapPanel && (piece.shape[0] != 0 || piece.shape[1] != 0)) {
    return std::make_unique<GapEnd>(piece, piece.shape[0] != 0);
  }
  return std::make_unique<Straight>(piece);
}

}  // namespace kdvrh::detail
