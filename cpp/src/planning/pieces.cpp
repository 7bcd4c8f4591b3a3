#include "pieces.hpp"

#include <utility>

#include "kdv/basis.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kWeakReflection = 1e-9;  // |ρ|², whose square is below rounding
// The errors of 2xp and 2tw, over |xp| and |tw|: a rounding of x or k, and one of each product.
constexpr double kXRounding = 2 * kEpsilon;
constexpr double kTRounding = 3 * kEpsilon;

Piece empty_piece(const Stretch& stretch, double anchor) {
  Piece piece;
  piece.kind = stretch.kind;
  piece.anchor = anchor;
  piece.start = stretch.start - anchor;
  piece.end = stretch.end - anchor;
  piece.nodes.reserve(stretch.size);
  return piece;
}

}  // namespace

Complexes node_offsets(const Stretch& stretch, double anchor, bool rooted) {
  const Complex start = stretch.start - anchor, end = stretch.end - anchor;
  Complexes offsets;
  offsets.reserve(stretch.size);
  const Reals& shares = unit_nodes(stretch.size);
  for (Index i = 0; i < stretch.size; ++i) {
    const double back = shares[stretch.size - 1 - i];
    offsets.push_back(rooted ? end - (end - start) * (back * back)
                             : start + (end - start) * shares[i]);
  }
  return offsets;
}

Piece lay_piece(const Problem& problem, const Stretch& stretch, double anchor, bool rooted) {
  Piece piece = empty_piece(stretch, anchor);
  piece.root_at_end = rooted;
  piece.p_common = anchor;
  piece.w_common = 4 * anchor * anchor * anchor;
  for (const Complex offset : node_offsets(stretch, anchor, rooted)) {
    const auto [p, w, fixed] = problem.exponent(anchor, offset);
    piece.nodes.push_back({2 * side(piece.kind) * times_i(fixed), p, w, problem.radiation.centre,
                           kXRounding * modulus(fixed), kXRounding * modulus(anchor + p),
                           kTRounding * std::abs(piece.w_common + w)});
  }
  return piece;
}

Reals gap_poles(const GapData& gap, double accuracy, Index fewest) {
  return Gap::choose_poles(gap.upper - gap.lower, gap.below, gap.above, accuracy, fewest);
}

PieceMaker::PieceMaker(const Problem& problem, const Deformation& deformation, double accuracy)
    : PieceMaker(problem, deformation, Delta(problem, deformation, accuracy)) {}

PieceMaker::PieceMaker(const Problem& problem, Deformation deformation, Delta delta)
    : problem_(problem),
      deformation_(std::move(deformation)),
      delta_(std::move(delta)),
      flipped_(problem.kappa(0, deformation_.inner == Side::kLeft ? deformation_.hidden : 0)),
      solitons_(soliton_piece()) {}

Complex PieceMaker::log_d(double anchor, Complex offset) const {
  return delta_(anchor, offset) + log_blaschke(flipped_, anchor + offset);
}

Complexes PieceMaker::log_scalar(double anchor, const Complexes& offsets) const {
  Complexes values, left;
  for (const Complex offset : offsets) {
    values.push_back(log_d(anchor, offset));
    if (delta_.on_left(anchor + offset)) left.push_back(offset);
  }
  if (left.empty()) return values;
  left = problem_.radiation.source->log_outer(anchor, left);
  for (std::size_t i = 0, next = 0; i < offsets.size(); ++i) {
    if (delta_.on_left(anchor + offsets[i])) values[i] += left[next++];
  }
  return values;
}

std::vector<JumpValue> PieceMaker::slow_jump(Side side, double anchor,
                                             const Complexes& offsets) const {
  if (offsets.empty()) return {};
  const Complex middle = anchor + (offsets.front() + offsets.back()) / 2.0;
  const Reflection* source =
      (deformation_.shield ? deformation_.shield->source : problem_.radiation.source).get();
  double noise = delta_.error();
  if (const Bridge* bridge = deformation_.bridge(middle.real())) {
    source = (middle.imag() > 0 ? bridge->remainder : bridge->near).get();
    if (middle.imag() > 0) noise += bridge->noise;
  }
  std::vector<JumpValue> jumps = source->log_jump(anchor, offsets, side);
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    jumps[i].log_jump -= 2 * sign(side) * log_d(anchor, offsets[i]);
    jumps[i].noise += noise;
  }
  return jumps;
}

Piece PieceMaker::straight(const Stretch& stretch) const {
  const double middle = (stretch.start + stretch.end).real() / 2,
               anchor = deformation_.anchor(middle);
  const double threshold = problem_.radiation.threshold;
  const Bridge* bridge = deformation_.bridge(middle);
  const bool barred = stretch.kind == PieceKind::kRealSegment && middle < threshold &&
                      (bridge == nullptr || bridge->side == problem_.radiation.low);
  const bool overpassed = barred && deformation_.shield && middle > deformation_.shield->overpass;
  const bool rooted = overpassed && stretch.end.real() == threshold;
  const Complexes offsets = node_offsets(stretch, anchor, rooted);
  const std::vector<JumpValue> jumps =
      slow_jump(stretch.kind == PieceKind::kLeftLens ? Side::kLeft : Side::kRight, anchor, offsets);
  Piece piece = lay_piece(problem_, stretch, anchor, rooted);
  for (Index i = 0; i < stretch.size; ++i) {
    Node& node = piece.nodes[i];
    node.log_jump += jumps[i].log_jump;
    node.noise += jumps[i].noise;
    if (stretch.kind != PieceKind::kRealSegment) continue;
    const double chi = delta_.chi(anchor, offsets[i].real());
    double log_tau = 2 * jumps[i].log_outer.real();
    // The rounding of T may be larger than a weak ρ. Then δ is 1, and the jump gives |ρ|.
    if (!barred && -log_tau < kWeakReflection) log_tau = -std::exp(2 * jumps[i].log_jump.real());
    const double shield = delta_.shield(anchor, offsets[i].real());
    piece.v11.push_back(std::exp((1 - chi) * log_tau + shield));
    piece.v22.push_back(std::exp(chi * log_tau - shield));
    // Under a step's threshold τ is zero, though T is not.
    if (barred) (problem_.radiation.low == Side::kLeft ? piece.v11 : piece.v22).back() = 0;
    if (overpassed) piece.v11.back() = piece.v22.back() = 0;
    if (delta_.on_left(anchor + offsets[i]))
      node.log_jump -= Complex(0, 2 * jumps[i].log_outer.imag());
  }
  return piece;
}

void PieceMaker::set_gap_nodes(const GapData& gap, double anchor, Piece& piece) const {
  piece.p_common = gap.p;
  piece.w_common = gap.w;
  Complexes scalars(2 * piece.size());
  if (!deformation_.steps.empty() || deformation_.shield || deformation_.inner == Side::kLeft) {
    const std::unique_ptr<Basis> basis = make_basis(piece);
    Complexes offsets;
    for (Index i = 0; i < piece.size(); ++i) {
      for (const Point& k : {basis->probe(i), basis->node(i)})
        offsets.push_back(k.anchor - anchor + k.offset);
    }
    scalars = log_scalar(anchor, offsets);
  }
  for (Index i = 0; i < piece.size(); ++i) {
    const Complex phases(gap.phase - 2 * scalars[2 * i].imag(),
                         gap.phase - 2 * scalars[2 * i + 1].imag());
    const double noise = gap.noise + delta_.error() + kEpsilon * modulus(phases);
    piece.nodes[i] = {phases, 0, 0, 0, noise, gap.x_noise, gap.t_noise};
  }
}

Piece PieceMaker::whole_gap(const Stretch& stretch) const {
  const GapData& gap = problem_.gaps[stretch.gap];
  Piece piece = empty_piece({PieceKind::kGap, gap.lower, gap.upper, stretch.size}, 0);
  piece.poles = gap_poles(gap, 1, stretch.size);
  piece.nodes.resize(piece.poles.size());
  set_gap_nodes(gap, gap.lower, piece);
  return piece;
}

Piece PieceMaker::gap_panel(const Stretch& stretch) const {
  const GapData& gap = problem_.gaps[stretch.gap];
  Piece piece = empty_piece(stretch, deformation_.anchor((stretch.start + stretch.end).real() / 2));
  piece.root_at_start = std::abs(stretch.start.real() - gap.lower) <= kEpsilon * gap.upper;
  piece.root_at_end = std::abs(stretch.end.real() - gap.upper) <= kEpsilon * gap.upper;
  piece.nodes.resize(stretch.size);
  set_gap_nodes(gap, piece.anchor, piece);
  return piece;
}

Piece PieceMaker::piece(const Stretch& stretch) const {
  if (stretch.kind == PieceKind::kGap) return whole_gap(stretch);
  return stretch.kind == PieceKind::kGapPanel ? gap_panel(stretch) : straight(stretch);
}

Piece PieceMaker::soliton_piece() const {
  Piece piece;
  piece.kind = PieceKind::kSolitons;
  piece.kappa = problem_.kappa(deformation_.hidden, length(problem_.solitons));
  Complexes k;
  for (const double kappa : piece.kappa) k.emplace_back(0, kappa);
  const Complexes scalars = log_scalar(0, k);
  for (Index j = 0; j < length(k); ++j) {
    const auto [kappa, origin, log_ratio, kappa_error, log_error] =
        problem_.solitons[deformation_.hidden + j];
    const auto added =
        problem_.transform ? (*problem_.transform)(0, k[j]) : std::array<Complex, 2>{};
    const double displaced = -2 * origin * added[0].imag();
    const double log_jump = log_ratio + displaced - 2 * scalars[j].real();
    const double p = kappa + added[0].imag(), w = added[1].imag() - 4 * kappa * kappa * kappa;
    const double rounding = kXRounding * (std::abs(log_jump) + std::abs(displaced) + length(k));
    piece.nodes.push_back({log_jump,
                           {0, p},
                           {0, w},
                           origin,
                           log_error + kappa_error / kappa + rounding + delta_.error(),
                           kXRounding * std::abs(p) + 2 * kappa_error,
                           kTRounding * std::abs(w) + 24 * kappa * kappa * kappa_error});
  }
  return piece;
}

Plan PieceMaker::plan(std::vector<Piece> pieces, double negligible, double truncation) const {
  if (solitons_.size() > 0) pieces.push_back(solitons_);
  double trace = 0;
  for (const GapData& gap : problem_.gaps)
    trace += (gap.upper - gap.lower) * (gap.upper + gap.lower);
  return {std::move(pieces), problem_.p_residue, trace, negligible, truncation};
}

}  // namespace kdvrh::detail
