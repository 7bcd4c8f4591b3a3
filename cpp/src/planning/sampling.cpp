#include "sampling.hpp"

#include <iterator>
#include <numeric>

#include "kdv/aliasing.hpp"

namespace kdvrh::detail {
namespace {

constexpr Index kSmallestSample = 48;
constexpr double kTrustedShare = 0.8;  // of a sample's coefficients; the rest are aliased
constexpr double kPieceShare = 0.15;   // of the accuracy, for one piece of an ordinary contour
constexpr double kOrdinaryPieces = 4, kOrdinaryNodes = 200;
constexpr double kCutShare = 0.02;      // of the accuracy, for what is cut from one end of a piece
constexpr double kDensityMargin = 1.5;  // the density's last coefficients over the jump's
constexpr double kWeakNeighbours = 30;  // gaps alone are seldom as singular as the bound assumes
constexpr double kPoleReach = 24;  // the longest piece, over the distance from its start to a pole
constexpr double kWorthCutting = 0.85;  // a piece is sampled again if less of it than this is kept
constexpr double kBarelyAlive = 3;      // e-folds over the accuracy
constexpr int kMostHalvings = 40;

// A stroke that waits to be sampled.
struct Pending : Stroke {
  int depth = 0;
  Index size = 0;  // of the sample, if it is to be larger than the nodes suggest

  Pending part(double from, double to) const {
    return {{kind, start + (end - start) * from, to < 1 ? start + (end - start) * to : end,
             nodes * (to - from)},
            depth + 1};
  }
};

// The jump's part in q, per length of contour, with a row for each corner.
struct Sample {
  Complexes values;
  Reals sizes;  // the largest at each node
  double noise = 0;
  Index first_large, last_large = -1;  // the nodes between which the jump is no perturbation
};

// A jump needs the most nodes where it oscillates fastest and is not yet negligible, which may be
// well inside the tile. So a corner where its logarithm is under `least` moves in until it is not.
void revive_corners(Complexes& logs, double least) {
  const Index size = length(logs) / 4;
  const auto smaller = [](Complex a, Complex b) { return a.real() < b.real(); };
  const auto largest = std::max_element(logs.begin(), logs.end(), smaller);
  const Complex* liveliest = logs.data() + (largest - logs.begin()) / size * size;
  if (!(largest->real() > least)) return;
  for (Complex* corner = logs.data(); corner != logs.data() + 4 * size; corner += size) {
    if (std::max_element(corner, corner + size, smaller)->real() >= least) continue;
    double share = 0;
    for (Index i = 0; i < size; ++i) {
      const double room = liveliest[i].real() - least;
      if (room > 0) share = std::max(share, room / (liveliest[i] - corner[i]).real());
    }
    for (Index i = 0; i < size; ++i) corner[i] = liveliest[i] + share * (corner[i] - liveliest[i]);
  }
}

class Sampler {
 public:
  Sampler(const PieceMaker& maker, const Corners& tile, double accuracy)
      : maker_(maker),
        tile_(tile),
        shown_(maker.problem().kappa(maker.deformation().hidden, length(maker.problem().solitons))),
        singular_(shown_) {
    const std::vector<Stroke>& strokes = maker.deformation().strokes;
    double nodes = 0;
    for (auto stroke = strokes.rbegin(); stroke != strokes.rend(); ++stroke) {
      pending_.push_back({*stroke});
      nodes += stroke->nodes;
    }
    accuracy_ =
        accuracy / std::max({1.0, length(strokes) / kOrdinaryPieces, nodes / kOrdinaryNodes});
    const double budget = maker.problem().radiation.most_nodes;
    most_nodes_ =
        2 * (maker.deformation().exhausted ? std::clamp(nodes, kMostContourNodes, budget) : budget);
    if (maker.problem().radiation.branches_at_zero) singular_.push_back(0);
    if (const std::optional<Shield>& shield = maker.deformation().shield) {
      std::set_intersection(shown_.begin(), shown_.end(), shield->flipped.begin(),
                            shield->flipped.end(), std::back_inserter(expected_));
    }
  }

  Sampled run() {
    while (!pending_.empty()) {
      Pending stroke = pending_.back();
      pending_.pop_back();
      stroke.size = std::max(
          {stroke.size, kSmallestSample + 16 * static_cast<Index>(std::min(stroke.nodes / 24, 1e3)),
           size_to_see_peaks(stroke)});
      if (const double share = share_clear_of_poles(stroke); share < 1) {
        split(stroke, share);
      } else if (stroke.size > kLargestPiece + kSmallestSample) {
        split(stroke, 0.5);
      } else if (const Sample sample = take(stroke); !trim(stroke, sample)) {
        count_nodes(stroke, sample);
      }
    }
    return found_;
  }

 private:
  void split(const Pending& stroke, double share) {
    pending_.push_back(stroke.part(share, 1));
    pending_.push_back(stroke.part(0, share));
  }

  // The envelope's samples miss no peak of ρ. Above the axis, a peak is as wide as the height.
  Index size_to_see_peaks(const Pending& stroke) const {
    const Reals& k = maker_.problem().radiation.envelope->k();
    const Index samples = count_up_to(k, stroke.end.real()) - count_up_to(k, stroke.start.real());
    const double heights =
        4 * std::abs(stroke.end - stroke.start) / (stroke.start + stroke.end).imag();
    return static_cast<Index>(std::fmin(samples, heights)) / 16 * 16;
  }

  // The density has the solitons' poles, which the jump alone need not show.
  double share_clear_of_poles(const Pending& stroke) const {
    if (stroke.kind == PieceKind::kRealSegment) return 1;
    double nearest = kInfinite;
    for (const double kappa : singular_)
      nearest = std::min(nearest, std::abs(stroke.start - Complex(0, kappa)));
    const double share = kPoleReach * nearest / std::abs(stroke.end - stroke.start);
    return share < 1 && share > 0 ? std::min(0.5, 0.8 * share) : 1;
  }

  Sample take(const Pending& stroke) const {
    const Index size = stroke.size;
    const Piece piece = maker_.piece({stroke.kind, stroke.start, stroke.end, size});
    Sample sample{Complexes(4 * size), Reals(size), 0, size};
    // Flips make a left lens's jump larger, and the other smaller. Without a shield, fear the
    // worst.
    const Reals& flipped =
        stroke.kind == PieceKind::kLeftLens && !maker_.deformation().shield ? shown_ : expected_;
    const Complexes k =
        flipped.empty()
            ? Complexes()
            : node_offsets({stroke.kind, stroke.start, stroke.end, size}, 0, piece.root_at_end);
    for (Index i = 0; i < size; ++i) {
      const Node& node = piece.nodes[i];
      const Complex fixed =
          node.log_jump + (k.empty() ? 0 : -2 * side(piece.kind) * log_blaschke(flipped, k[i]));
      for (int j = 0; j < 4; ++j) {
        sample.values[j * size + i] =
            fixed + 2 * side(piece.kind) * times_i(tile_.x[j] * node.p + tile_.t[j] * node.w);
      }
    }
    const double moment = std::abs(stroke.end - stroke.start) * std::abs(stroke.end);
    revive_corners(sample.values, std::log(accuracy_ / moment) + kBarelyAlive);
    for (Complex& value : sample.values) value.real(std::clamp(value.real(), -300.0, 300.0));
    best_kernels().exponentiate(reinterpret_cast<double*>(sample.values.data()), 4 * size);
    double least_diagonal = kInfinite, x = 0, t = 0;
    for (std::size_t i = 0; i < piece.v11.size(); ++i)
      least_diagonal = std::min({least_diagonal, piece.v11[i], piece.v22[i]});
    for (int j = 0; j < 4; ++j) {
      x = std::max(x, std::abs(tile_.x[j]));
      t = std::max(t, std::abs(tile_.t[j]));
    }
    for (Index i = 0; i < size; ++i) {
      const Node& node = piece.nodes[i];
      Complex weight = 4 / kPi * (piece.p_common + node.p);
      const double large = 10 * kSmallJump * modulus(piece.p_common + node.p);
      // On the real segment the density also holds the diagonal of the jump, which a shield keeps
      // from being 1 even where ρ has died.
      double skew = 0;
      if (!piece.v11.empty()) {
        weight *= (1 + piece.v11[i] + piece.v22[i]) / (2 + least_diagonal);
        if (maker_.deformation().shield) skew = (piece.v22[i] - piece.v11[i]) / 2;
      }
      for (int j = 0; j < 4; ++j) {
        Complex& value = sample.values[j * size + i];
        sample.sizes[i] = std::max(sample.sizes[i], modulus(value = times(value + skew, weight)));
      }
      const double rounding = 1e-15 * (x * modulus(node.p) + t * modulus(node.w));
      sample.noise = std::max(sample.noise, sample.sizes[i] * (node.noise + rounding));
      if (skew != 0)
        sample.noise =
            std::max(sample.noise, modulus(weight) * (maker_.delta().error() + 4 * kEpsilon));
      if (sample.sizes[i] <= large && piece.v11.empty()) continue;
      if (!piece.v11.empty() && std::exp(node.log_jump.real()) + std::abs(skew) <= 8 * kSmallJump)
        continue;
      sample.first_large = std::min(sample.first_large, i);
      sample.last_large = i;
    }
    return sample;
  }

  // Cuts off negligible ends. Returns whether that has dealt with the stroke.
  bool trim(const Pending& stroke, const Sample& sample) {
    const Index size = stroke.size;
    const Reals& places = unit_nodes(size);
    const double spacing = kPi * std::abs(stroke.end - stroke.start) / size;
    const auto effect = [&](Index i) {
      return sample.sizes[i] * std::sqrt(places[i] * (1 - places[i])) * spacing;
    };
    const auto negligible_run = [&](Index from, Index direction, Index most, double& sum) {
      Index count = 0;
      for (; count < most && sum + effect(from + direction * count) < kCutShare * accuracy_;
           ++count) {
        sum += effect(from + direction * count);
      }
      return count;
    };
    double before = 0, after = 0;
    const Index first = negligible_run(0, 1, sample.first_large, before);
    const Index last = negligible_run(size - 1, -1, size - 1 - sample.last_large, after);
    if (first + last >= size || total_ > most_nodes_) {
      for (Index i = 0; i < size; ++i) found_.truncation += effect(i);
      return true;
    }
    const double low = first > 0 ? places[first - 1] : 0, high = last > 0 ? places[size - last] : 1;
    if (high - low >= kWorthCutting || stroke.depth >= kMostHalvings) return false;
    found_.truncation += before + after;
    pending_.push_back(stroke.part(low, high));
    return true;
  }

  // This follows the solver's estimate, with the jump standing in for the density.
  void count_nodes(const Pending& stroke, const Sample& sample) {
    const Index size = stroke.size;
    const Reals bounds = coefficient_bounds(sample.values, size);
    const double extent = std::abs(stroke.end - stroke.start);
    for (Index count = kFewestNodes; count <= std::min<Index>(kTrustedShare * size, kLargestPiece);
         ++count) {
      const double last = bounds[count - 2],
                   earlier = bounds[std::max<Index>(std::min(4 * count / 5, count - 3) - 2, 0)];
      const bool noisy = last <= sample.noise;
      // What the finer sample has not resolved either is aliased in full, and unseen by the solver.
      const double aliased = noisy ? 0 : extent * bounds[std::min(3 * count / 2, size - 4)];
      const double factor = aliasing_factor(count, 2 * last / bounds[0], last / earlier);
      if (noisy || kDensityMargin * extent * last * factor + aliased <= kPieceShare * accuracy_) {
        found_.truncation += aliased;
        return accept(stroke, count);
      }
    }
    if (stroke.depth >= kMostHalvings) return accept(stroke, std::min(size, kLargestPiece));
    // If the coefficients are falling, one larger piece has fewer nodes than two halves.
    const double fall = bounds[size - 4] / bounds[size / 2];
    if (size >= 2 * kSmallestSample ||
        !(extent * bounds[size - 4] * fall <= kPieceShare * accuracy_)) {
      return split(stroke, 0.5);
    }
    pending_.push_back(stroke);
    pending_.back().size += 32;
  }

  void accept(const Pending& stroke, Index count) {
    found_.stretches.push_back({stroke.kind, stroke.start, stroke.end, count});
    total_ += count;
  }

  const PieceMaker& maker_;
  Corners tile_;
  Reals shown_, singular_, expected_;
  double accuracy_ = 0, most_nodes_ = 0;
  std::vector<Pending> pending_;
  Sampled found_;
  Index total_ = 0;
};

}  // namespace

Sampled sample_contour(const PieceMaker& maker, const Corners& tile, double accuracy) {
  return Sampler(maker, tile, accuracy).run();
}

std::vector<Stretch> gap_stretches(const PieceMaker& maker, double accuracy) {
  const Problem& problem = maker.problem();
  const std::vector<Reals>& cuts = maker.deformation().gap_cuts;
  const double slack =
      !problem.radiation.source && problem.solitons.empty() ? kWeakNeighbours : 0.1;
  std::vector<Stretch> stretches;
  for (Index j = 0; j < length(problem.gaps); ++j) {
    const GapData& gap = problem.gaps[j];
    if (j < length(cuts) && !cuts[j].empty()) {
      const Index size =
          kFewestNodes +
          static_cast<Index>(0.4 * std::max(0.0, std::log(problem.amplitude / accuracy)));
      for (Index i = 1; i < length(cuts[j]); ++i) {
        stretches.push_back({PieceKind::kGapPanel, cuts[j][i - 1], cuts[j][i], size, j});
      }
      continue;
    }
    // The error is quadratic in what the basis leaves out.
    const double height = (gap.upper - gap.lower) * (gap.upper + gap.lower);
    const double relative = std::sqrt(accuracy / length(problem.gaps) / height);
    const Index size = relative > 10 ? 1 : length(gap_poles(gap, slack * relative, 1)) + 1;
    stretches.push_back({PieceKind::kGap, gap.lower, gap.upper, size, j});
  }
  return stretches;
}

}  // namespace kdvrh::detail
