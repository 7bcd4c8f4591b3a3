#include "slide.hpp"

#include <utility>

namespace kdvrh::detail {
namespace {

constexpr Index kValuesPerNode = 3;
constexpr double kInterpolationShare = 0.1;  // of the accuracy

const ChebyshevGrid& members_grid() {
  static const ChebyshevGrid kGrid(Slide::kMembers);
  return kGrid;
}

double middle_saddle(const Problem& problem, const Tiling& tiling, Cell cell, double reach) {
  cell.low = cell.high = reach;
  const Corners corners = tiling.corners(cell);
  return problem.stationary_point(corners.x[3], corners.t[3]);
}

}  // namespace

double Slide::place(const Cell& tile) const {
  return (2 * std::log(std::abs(tile.low + tile.high) / 2) - log_low_ - log_high_) /
         (log_high_ - log_low_);
}

Stretch Slide::moved(const Stretch& stretch, double anchor) const {
  if (!is_paired(stretch.kind)) return stretch;
  const double scale = std::sqrt(model_anchor_ / anchor);
  return {stretch.kind, anchor + (stretch.start - model_anchor_) * scale,
          anchor + (stretch.end - model_anchor_) * scale, stretch.size};
}

Slide::Values Slide::compute(const Resolved& model, double anchor) const {
  Deformation deformation = model.maker->deformation();
  Step& step = deformation.steps[0];
  const Stretch along = moved({PieceKind::kRealSegment, step.first, step.last, 0}, anchor);
  step = {along.start.real(), along.end.real(), step.noise};
  deformation.anchors = {anchor};
  const PieceMaker maker(*problem_, deformation, model.accuracy);
  std::vector<Piece> pieces;
  pieces.reserve(stretches_.size());
  for (const Stretch& stretch : stretches_) pieces.push_back(maker.piece(moved(stretch, anchor)));
  Values values;
  std::size_t j = 0;
  for (const Piece& piece : maker.plan(std::move(pieces), 0, 0).pieces) {
    const Piece bare = is_paired(piece.kind)
                           ? lay_piece(*problem_, moved(stretches_[j], anchor), anchor)
                           : Piece();
    for (Index i = 0; i < piece.size(); ++i) {
      Complex value = piece.nodes[i].log_jump, noise = piece.nodes[i].noise;
      if (is_paired(piece.kind)) {  // the jump itself, since its logarithm is not smooth at a zero
        value = std::exp(value - bare.nodes[i].log_jump);
        noise *= std::abs(value);
      } else if (is_gap(piece.kind) && !members_.empty()) {
        const Complex last = members_.back()[values.size()];
        value = {unwrapped(value.real(), last.real(), 4 * kPi),
                 unwrapped(value.imag(), last.imag(), 4 * kPi)};
      }
      values.insert(values.end(),
                    {value, noise, piece.v11.empty() ? 0 : Complex(piece.v11[i], piece.v22[i])});
    }
    ++j;
  }
  return values;
}

// Keeps each node's error of interpolation, and weighs them as the solver would where |Ψ| is 1.
bool Slide::converges(const Resolved& model) {
  const std::vector<Site>& sites = model.prepared->system.sites();
  errors_.assign(sites.size(), 0);
  for (const Index degree : {kMembers - 2, kMembers - 1}) {
    const Eigen::RowVectorXd row = members_grid().coefficient_row(degree);
    for (std::size_t i = 0; i < sites.size(); ++i) {
      Complex jump = 0, diagonal = 0;
      for (Index m = 0; m < kMembers; ++m) {
        jump += row[m] * members_[m][kValuesPerNode * i];
        diagonal += row[m] * members_[m][kValuesPerNode * i + 2];
      }
      errors_[i] = std::max(errors_[i], std::abs(jump) + std::abs(diagonal));
    }
  }
  double total = 0;
  std::size_t i = 0;
  for (const Piece& piece : plan_.pieces) {
    for (Index j = 0; j < piece.size(); ++j, ++i) {
      // A lens's exponential only damps it, but a soliton's is unknown here.
      double noise = 0;
      for (const Values& member : members_)
        noise = std::max(noise, member[kValuesPerNode * i + 1].real());
      total += 8 * sites[i].weight * sites[i].wavenumber * std::max(errors_[i] - noise, 0.0);
    }
  }
  return total <= kInterpolationShare * model.accuracy;
}

std::shared_ptr<Slide> Slide::make(std::shared_ptr<const Problem> problem, const Tiling& tiling,
                                   const Cell& cell, const Resolved& model, const Cell& own,
                                   double truncation) {
  const Deformation& deformation = model.maker->deformation();
  if (deformation.steps.size() != 1 || deformation.anchors.size() != 1) return nullptr;
  auto slide = std::make_shared<Slide>();
  slide->problem_ = std::move(problem);
  slide->log_low_ = std::log(std::abs(cell.low));
  slide->log_high_ = std::log(std::abs(cell.high));
  slide->model_anchor_ = deformation.anchors[0];
  slide->model_saddle_ = middle_saddle(*slide->problem_, tiling, cell, (own.low + own.high) / 2);
  slide->plan_ = model.prepared->system.plan();
  slide->plan_.truncation = std::max(slide->plan_.truncation, truncation);
  slide->stretches_ = model.stretches;
  slide->ill_conditioned_ = model.prepared->ill_conditioned;
  for (const Piece& piece : slide->plan_.pieces) {
    if (piece.kind == PieceKind::kGapPanel) return nullptr;
    if (is_paired(piece.kind) && piece.anchor != slide->model_anchor_) return nullptr;
  }
  for (const double node : members_grid().nodes()) {
    const double size =
        std::exp((slide->log_low_ * (1 - node) + slide->log_high_ * (1 + node)) / 2);
    slide->saddles_.push_back(
        middle_saddle(*slide->problem_, tiling, cell, std::copysign(size, cell.low)));
  }
  // No piece may come near a gap, or rise to where ρ is not known.
  for (const double saddle : slide->saddles_) {
    const double anchor = slide->model_anchor_ + (saddle - slide->model_saddle_);
    for (const Stretch& stretch : slide->stretches_) {
      if (!is_paired(stretch.kind)) continue;
      const Stretch there = slide->moved(stretch, anchor);
      for (const Complex end : {there.start, there.end}) {
        if (!(std::abs(end.real() - anchor) < anchor / 2) ||
            end.imag() > slide->problem_->radiation.source->ceiling(end.real())) {
          return nullptr;
        }
        const auto [least, most] = std::minmax({end.real(), slide->model_anchor_, anchor});
        for (const GapData& gap : slide->problem_->gaps) {
          if (gap.lower <= most && gap.upper >= least) return nullptr;
        }
      }
    }
    slide->members_.push_back(slide->compute(model, anchor));
  }
  return slide->converges(model) ? slide : nullptr;
}

Reals Slide::weights(double place) const {
  const ChebyshevGrid& grid = members_grid();
  Reals weights(kMembers);
  double total = 0;
  for (Index m = 0; m < kMembers; ++m) {
    const double distance = place - grid.nodes()[m];
    total += weights[m] = grid.barycentric()[m] / (distance != 0 ? distance : kTiny);
  }
  for (double& weight : weights) weight /= total;
  return weights;
}

std::shared_ptr<Prepared> Slide::prepare(const Cell& tile) const {
  const Reals shares = weights(place(tile));
  double anchor = model_anchor_ - model_saddle_;
  Values values(members_[0].size());
  for (Index m = 0; m < kMembers; ++m) {
    anchor += shares[m] * saddles_[m];
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += shares[m] * members_[m][i];
  }
  Plan plan = plan_;
  std::size_t i = 0, j = 0;
  for (Piece& piece : plan.pieces) {
    if (is_paired(piece.kind)) piece = lay_piece(*problem_, moved(stretches_[j], anchor), anchor);
    for (Node& node : piece.nodes) {
      const Complex* own = &values[kValuesPerNode * i];
      const double noise = std::abs(own[1].real()) + errors_[i++];
      if (is_paired(piece.kind)) {
        node.log_jump += logarithm(own[0] + kTiny);
        node.noise += noise / (std::abs(own[0].real()) + std::abs(own[0].imag()) + kTiny);
      } else {
        node.log_jump = own[0];
        node.noise = noise;
      }
      if (piece.kind != PieceKind::kRealSegment) continue;
      piece.v11.push_back(own[2].real());
      piece.v22.push_back(own[2].imag());
    }
    ++j;
  }
  auto prepared = std::make_shared<Prepared>(std::move(plan));
  prepared->ill_conditioned = ill_conditioned_;
  return prepared;
}

}  // namespace kdvrh::detail
