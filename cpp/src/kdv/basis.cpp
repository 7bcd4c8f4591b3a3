#include "basis.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "cauchy/pole_set.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr Index kTailLength = 2;  // one coefficient alone can vanish by symmetry
constexpr Index kEarlierLength = 3;

void append(std::vector<double>& rows, const Eigen::RowVectorXd& row, double scale) {
  for (const double entry : row) rows.push_back(scale * entry);
}

// The last coefficients of u s, which is even, from u on the half of the grid that starts at
// `first`.
Tails even_tails(const ChebyshevGrid& grid, Index first, double length) {
  const Index half = grid.size() / 2;
  Tails tails;
  for (Index j = 0; j < std::min(kTailLength, half); ++j) {
    const Eigen::RowVectorXd row = grid.coefficient_row(2 * (half - 1 - j)).segment(first, half);
    append(tails.last, row.cwiseProduct(grid.nodes().segment(first, half).transpose()),
           2 * length / kPi);
  }
  return tails;
}

class Straight : public Basis {
 public:
  explicit Straight(const Piece& piece)
      : Basis(piece.size()),
        anchor_(piece.anchor),
        length_(std::abs(piece.end - piece.start)),
        segment_(piece.start, piece.end, size_),
        near_(piece.start, piece.end, size_),
        quadrature_(
            size_, [&](Index i) { return segment_.node(i); },
            [&](Index i) { return over_two_pi_i(segment_.weight(i)); }) {}

  Point node(Index i) const override { return {anchor_, segment_.node(i)}; }
  Complex mass(Index i) const override { return -over_two_pi_i(segment_.weight(i)); }
  void cauchy_row(const Point& z, double* re, double* im, Complex* scratch) const override {
    const Complex offset = (z.anchor - anchor_) + z.offset;
    if (near_.holds(offset)) return Basis::cauchy_row(z, re, im, scratch);
    quadrature_.terms(offset, re, im);
  }
  bool is_far(const Point& z) const override {
    return !near_.holds((z.anchor - anchor_) + z.offset);
  }
  void exact_row(const Point& z, Complex* row) const override {
    segment_.cauchy_row((z.anchor - anchor_) + z.offset, row);
  }
  void probe_row(Index i, Complex* row) const override { segment_.node_row(i, row); }
  Tails tails() const override {
    Tails tails;
    const double scale = length_ / (2 * kPi);
    for (Index j = 0; j < std::min(kTailLength, size_); ++j) {
      append(tails.last, segment_.grid().coefficient_row(size_ - 1 - j), scale);
    }
    const Index top = std::min(4 * size_ / 5, size_ - 1 - kTailLength);
    for (Index j = 0; j < kEarlierLength && top >= kEarlierLength; ++j) {
      append(tails.earlier, segment_.grid().coefficient_row(top - j), scale);
    }
    return tails;
  }

 private:
  double anchor_, length_;
  Segment segment_;
  NearField near_;
  PoleSet quadrature_;
};

// The adjoint problem has the reciprocal weight, whose Gauss nodes are the dual ones. Collocating
// there doubles the order of q.
class WholeGap final : public Basis {
 public:
  explicit WholeGap(const Piece& piece)
      : Basis(piece.size()), gap_(piece.start.real(), piece.end.real(), piece.poles) {}

  Point node(Index i) const override { return gap_.node(i); }
  Point probe(Index i) const override { return gap_.dual_node(i); }
  Complex mass(Index i) const override { return -over_two_pi_i(gap_.weight(i)); }
  void exact_row(const Point& z, Complex* row) const override { gap_.cauchy_row(z, row); }
  Tails tails() const override {
    Tails tails;
    append(tails.last, gap_.tail_row(), 1 / (2 * kPi));
    return tails;
  }

 private:
  Gap gap_;
};

// The end of a gap, k = edge ± length·s² with 0 < s < 1. At the lower edge u is an odd polynomial
// in s; at the upper edge u s is an even one. Either way the transform is a segment's, in s.
class GapEnd : public Basis {
 public:
  explicit GapEnd(const Piece& piece)
      : Basis(piece.size()),
        lower_(piece.root_at_start),
        edge_{piece.anchor, lower_ ? piece.start : piece.end},
        junction_(lower_ ? piece.end : piece.start),
        reach_((piece.end - piece.start).real() * (lower_ ? 1 : -1)),
        segment_(-2.0, 0.0, 2 * size_) {}

  Point node(Index i) const override {
    return {edge_.anchor, edge_.offset + reach_ * root(i) * root(i)};
  }
  Complex mass(Index i) const override {
    return -over_two_pi_i(2 * std::abs(reach_) * root(i) * segment_.weight(size_ + i));
  }
  void exact_row(const Point& z, Complex* row) const override {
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
  Tails tails() const override { return even_tails(segment_.grid(), size_, std::abs(reach_)); }

 private:
  double root(Index i) const { return segment_.grid().nodes()[size_ + i]; }
  void fold(const std::vector<Complex>& both, Complex s, Complex* row) const {
    for (Index i = 0; i < size_; ++i) {
      const Complex own = both[size_ + i], mirror = both[size_ - 1 - i];
      row[i] = lower_ ? own - mirror : -(own + mirror) * root(i) / s;
    }
  }

  bool lower_;
  Point edge_;
  Complex junction_;
  double reach_;
  Segment segment_;  // in s - 1, which stays accurate at the junction with the next panel
};

// A segment that ends at a step's threshold, k = end - length·s⁴ with 0 < s < 1. There u s is an
// even polynomial in s, and the transform is the sum of a segment's at two of the four roots.
class ThresholdEnd final : public Basis {
 public:
  explicit ThresholdEnd(const Piece& piece)
      : Basis(piece.size()),
        anchor_(piece.anchor),
        start_(piece.start),
        end_(piece.end),
        length_((piece.end - piece.start).real()),
        segment_(-2.0, 0.0, 2 * size_) {}

  Point node(Index i) const override { return {anchor_, end_ - length_ * std::pow(root(i), 4)}; }
  Complex mass(Index i) const override {
    return -over_two_pi_i(4 * length_ * std::pow(root(i), 3) * segment_.weight(i));
  }
  void exact_row(const Point& z, Complex* row) const override {
    const Complex offset = (z.anchor - anchor_) + z.offset;
    const Complex square = std::sqrt((end_ - offset) / length_), s = std::sqrt(square);
    std::vector<Complex> both(2 * size_);
    segment_.cauchy_row((start_ - offset) / (length_ * (square + 1.0) * (s + 1.0)), both.data());
    fold(both, s, row);
  }
  void probe_row(Index i, Complex* row) const override {
    std::vector<Complex> both(2 * size_);
    segment_.node_row(2 * size_ - 1 - i, both.data());
    fold(both, root(i), row);
  }
  Tails tails() const override { return even_tails(segment_.grid(), 0, length_); }

 private:
  double root(Index i) const { return -segment_.grid().nodes()[i]; }
  // `both` is the row at s, and is overwritten by that at is.
  void fold(std::vector<Complex>& both, Complex s, Complex* row) const {
    const auto even = [&](Index i) { return root(i) * (both[i] + both[2 * size_ - 1 - i]); };
    const Complex scale = -inverse(s);
    for (Index i = 0; i < size_; ++i) row[i] = even(i);
    segment_.cauchy_row(times_i(s) - 1.0, both.data());
    for (Index i = 0; i < size_; ++i) row[i] = times(scale, row[i] - times_i(even(i)));
  }

  double anchor_;
  Complex start_, end_;
  double length_;
  Segment segment_;  // in s - 1, which stays accurate at the junction with the next segment
};

// Poles at iκ. The mirror image doubles a mass on the imaginary axis, so each carries iκ.
class Poles final : public Basis {
 public:
  explicit Poles(const Piece& piece) : Basis(piece.size()), kappa_(piece.kappa) {}

  Point node(Index i) const override { return {0, mass(i)}; }
  Complex mass(Index i) const override { return {0, kappa_[i]}; }
  void exact_row(const Point& z, Complex* row) const override {
    for (Index i = 0; i < size_; ++i) {
      const Complex distance = z.anchor + z.offset - mass(i);
      row[i] = distance == 0.0 ? 0.0 : times(mass(i), inverse(distance));
    }
  }
  Tails tails() const override { return {}; }

 private:
  std::vector<double> kappa_;
};

// A gap's equation is a Hilbert transform alone, which at the nodes hardly sees a density that
// alternates in sign. So a panel's probes are the Chebyshev points of the kind that leans towards
// the lower edge, as a whole gap's do. Leaning the other way would swap the roles of the edges.
template <class Panel>
class Staggered final : public Panel {
 public:
  explicit Staggered(const Piece& piece) : Panel(piece) {
    const bool descends = piece.root_at_end && !piece.root_at_start;
    for (Index i = 0; i < piece.size(); ++i) {
      const double sine = std::sin(kPi * (i + (descends ? 1 : 0.5)) / (2 * piece.size() + 1.0));
      const Complex part = (piece.end - piece.start) * (sine * sine);
      probes_.push_back({piece.anchor, descends ? piece.end - part : piece.start + part});
    }
  }

  Point probe(Index i) const override { return probes_[i]; }
  void probe_row(Index i, Complex* row) const override { this->exact_row(probes_[i], row); }

 private:
  std::vector<Point> probes_;
};

template <class Panel>
std::unique_ptr<Basis> make_panel(const Piece& piece) {
  if (piece.staggered) return std::make_unique<Staggered<Panel>>(piece);
  return std::make_unique<Panel>(piece);
}

}  // namespace

std::unique_ptr<Basis> make_basis(const Piece& piece) {
  if (piece.kind == PieceKind::kGap) return std::make_unique<WholeGap>(piece);
  if (piece.kind == PieceKind::kSolitons) return std::make_unique<Poles>(piece);
  if (piece.kind == PieceKind::kGapPanel) {
    const bool at_edge = piece.root_at_start || piece.root_at_end;
    return at_edge ? make_panel<GapEnd>(piece) : make_panel<Straight>(piece);
  }
  if (piece.root_at_end) return std::make_unique<ThresholdEnd>(piece);
  return std::make_unique<Straight>(piece);
}

void Basis::split(const Complex* row, double* re, double* im) const {
  for (Index i = 0; i < size_; ++i) {
    re[i] = row[i].real();
    im[i] = row[i].imag();
  }
}

void Basis::cauchy_row(const Point& z, double* re, double* im, Complex* scratch) const {
  exact_row(z, scratch);
  split(scratch, re, im);
}

std::vector<std::unique_ptr<Basis>> make_bases(const Plan& plan) {
  std::vector<std::unique_ptr<Basis>> bases;
  bases.reserve(plan.pieces.size());
  for (const Piece& piece : plan.pieces) bases.push_back(make_basis(piece));
  return bases;
}

}  // namespace kdvrh::detail
