#include "refinement.hpp"

#include <numeric>
#include <stdexcept>
#include <string>
#include <utility>

#include "kdv/point_solver.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kNodeShare = 0.002;  // of the accuracy, for a node that the solver leaves out
constexpr double kPiecesShare = 0.7;  // of the goal, for the resolution of all pieces
constexpr int kMostRounds = 12;

// What replaces a stretch whose error is `excess` times its share.
std::vector<Stretch> finer(Stretch stretch, double excess) {
  const double digits = std::fmin(std::log10(excess), 8);
  const Index size = stretch.size;
  const bool whole = stretch.kind == PieceKind::kGap;
  stretch.size += whole ? 1 + static_cast<Index>(size * digits / 12)
                        : 2 + static_cast<Index>(size * digits / 10);
  // Slow convergence on a long piece means a singularity, which halving deals with sooner.
  if (whole || stretch.size <= (digits < 2 ? kLargestPiece : kLargestPiece / 2)) return {stretch};
  const Complex middle = (stretch.start + stretch.end) / 2.0;
  return {{stretch.kind, stretch.start, middle, size * 2 / 3, stretch.gap},
          {stretch.kind, middle, stretch.end, size * 2 / 3, stretch.gap}};
}

// Replaces the stretches that have more than their share of the error, and their pieces.
void refine(const PieceMaker& maker, const Reals& errors, double allowed,
            std::vector<Stretch>& stretches, std::vector<Piece>& pieces) {
  const auto notable = [&](double error) { return error > allowed / length(errors); };
  const double share = std::min(allowed / std::count_if(errors.begin(), errors.end(), notable),
                                *std::max_element(errors.begin(), errors.end())) /
                       2;
  const std::vector<Stretch> old_stretches = std::exchange(stretches, {});
  std::vector<Piece> old_pieces = std::exchange(pieces, {});
  for (std::size_t j = 0; j < errors.size(); ++j) {
    if (!(errors[j] > share)) {
      stretches.push_back(old_stretches[j]);
      pieces.push_back(std::move(old_pieces[j]));
      continue;
    }
    for (const Stretch& stretch : finer(old_stretches[j], errors[j] / share)) {
      stretches.push_back(stretch);
      pieces.push_back(maker.piece(stretch));
    }
  }
}

Region region_of(const Corners& tile, double centre) {
  const auto& [x, t] = tile;
  const int first = t[0] < t[3] ? 0 : 3, last = 3 - first;  // on the left; their neighbours are ^ 1
  return {{t[first], t[last]},
          {x[first] + centre, x[last] + centre},
          {x[first ^ 1] + centre, x[last ^ 1] + centre}};
}

NodeCount count_nodes(const Problem& problem, const std::vector<Stretch>& stretches) {
  Index all = length(problem.solitons), dense = all;
  for (const Stretch& stretch : stretches) {
    all += stretch.size;
    if (is_gap(stretch.kind)) dense += stretch.size;
  }
  return NodeCount::of(all, dense);
}

}  // namespace

Probes tile_probes(const Corners& tile, double centre) {
  constexpr double kWeights[] = {0.31, 0.22, 0.19, 0.28};
  Probes probes{{centre, 0}};
  for (int j = 0; j < 4; ++j) {
    probes.push_back({tile.x[j] + centre, tile.t[j]});
    probes[0][0] += kWeights[j] * tile.x[j];
    probes[0][1] += kWeights[j] * tile.t[j];
  }
  return probes;
}

void Resolved::probe(const Probes& probes, const StopRequest& stop) {
  PointSolver solver;
  piece_errors.assign(stretches.size(), 0);
  for (const auto& [x, t] : probes) {
    const PointResult result = solver.solve(prepared->system, x, t, stop);
    if (stop && stop()) throw Abandoned();
    error = std::max(error, result.error);
    floor = std::max(floor, result.floor);
    amplification = std::max(amplification, result.amplification);
    for (std::size_t j = 0; j < stretches.size(); ++j) {
      piece_errors[j] = std::max(piece_errors[j], solver.piece_errors()[j]);
    }
  }
  prepared->exhausted = maker->deformation().exhausted;
  prepared->ill_conditioned = amplification > kIllConditioned;
}

Resolved resolve(const std::shared_ptr<const PieceMaker>& maker, const std::optional<Corners>& tile,
                 const Probes& probes, double accuracy, double goal, double rival,
                 const StopRequest& stop) {
  auto [stretches, truncation] = tile ? sample_contour(*maker, *tile, accuracy) : Sampled();
  truncation += maker->deformation().truncation;
  goal = std::max(goal, truncation / 4);  // finer pieces would be wasted
  for (const Stretch& stretch : gap_stretches(*maker, goal)) stretches.push_back(stretch);
  if (const NodeCount nodes = count_nodes(maker->problem(), stretches); nodes.too_many()) {
    throw std::length_error("this solution needs " + std::to_string(nodes.count) +
                            " nodes, and the limit is " + std::to_string(nodes.limit) +
                            "; loosen tol, or use fewer gaps or solitons");
  }
  std::vector<Piece> pieces;
  pieces.reserve(stretches.size());
  for (const Stretch& stretch : stretches) pieces.push_back(maker->piece(stretch));

  Resolved best;
  int idle = 0;  // rounds in a row that gained nothing
  for (int round = 0; round < kMostRounds; ++round) {
    Resolved found{
        maker, stretches,
        std::make_shared<Prepared>(maker->plan(pieces, kNodeShare * accuracy, truncation)),
        accuracy};
    found.probe(probes, stop);
    // Where the two formulas for q differ by more than the pieces admit to, all are suspect.
    Reals errors = found.piece_errors;
    const double admitted = std::accumulate(errors.begin(), errors.end(), 0.0);
    const double unexplained =
        found.error - found.floor - truncation * found.amplification - goal / 4;
    const double suspicion = std::fmax(1.0, unexplained / (admitted + kTiny));
    for (double& error : errors) error *= suspicion;
    // Rounding in the jumps shows in the coefficients too, and no resolution removes it.
    const double allowed = std::max(kPiecesShare * goal, found.floor / 2);
    idle = round > 0 && found.error > 0.7 * best.error ? idle + 1 : 0;
    const bool stalled = idle > (found.error < 1e3 * allowed ? 0 : 1);
    const bool beaten = round > 0 && found.floor > rival;  // a first floor may be far off
    const bool done =
        !(admitted * suspicion > allowed) || stalled || beaten || found.amplification > kHopeless;
    if (round == 0 || found.error < best.error) best = std::move(found);
    if (done) break;
    refine(*maker, errors, allowed, stretches, pieces);
    if (count_nodes(maker->problem(), stretches).too_many()) {
      best.prepared->exhausted = true;
      break;
    }
  }
  if (tile) best.prepared->seeding.cover(region_of(*tile, maker->problem().radiation.centre));
  return best;
}

}  // namespace kdvrh::detail
