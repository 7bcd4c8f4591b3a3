#include "survey.hpp"

#include <utility>

namespace kdvrh::detail {
namespace {

constexpr Index kHeights = 20;     // that are tried at each station
constexpr double kSlack = 1;       // e-folds over the least that a higher, smoother lens may cost
constexpr double kHiddenPeak = 4;  // e-folds by which the jump may peak between two stations
// The shares of its best height that a lens keeps: where height does not matter, and where it does.
constexpr double kCorridor[] = {0.1, 0.55};
constexpr double kClearance = 1.5;    // the ratio of heights kept to any pole on the imaginary axis
constexpr double kVisibleDepth = 10;  // over the height: how far into the profile a lens still sees
constexpr double kWidthsInReach = 4;
constexpr double kLanded =
    1e-9;  // of the stations' spacing: the height where a lens meets the axis
constexpr double kDeepestDecay = -40;   // e-folds; a jump below this is gone
constexpr double kClearOfNoise = 0.05;  // a relative error under which a jump is believed
constexpr double kWorthHoles = 150;     // nodes; a shorter lens is cheaper to sample whole
constexpr double kSmallestHole = 20;    // nodes that a hole must save
constexpr double kPeakReach = 10;  // heights; this far from a peak, its harmonic measure is 3 %

// A pole's factor is taken a little to the side, which keeps it finite on the imaginary axis.
Complex beside_poles(Complex k) {
  return {std::max(k.real(), k.imag() / 4), k.imag()};
}

// Half the distance between an entry's neighbours.
template <class Place>
double spacing(Index count, Index i, const Place& place) {
  const Index before = std::max<Index>(i - 1, 0), after = std::min(i + 1, count - 1);
  return after > before ? (place(after) - place(before)) / (after - before) : kInfinite;
}

}  // namespace

double reach(const RadiationData& radiation) {
  return std::min(radiation.extent, kWidthsInReach * radiation.width);
}

double Course::outside_holes(double position) const {
  double rest = position;
  for (std::size_t j = 0; j < holes.size(); j += 2) {
    rest -= std::clamp(position, holes[j], holes[j + 1]) - holes[j];
  }
  return rest;
}

struct Surveyor::Trials {
  std::array<double, kHeights> heights, sizes;
  std::array<bool, kHeights> quiet;  // whether the noise is as low as it needs to be
  double negligible;

  Index highest_good(double cap = kInfinite) const {
    double least = kInfinite;
    for (Index j = 0; j < kHeights; ++j) {
      if (quiet[j] && heights[j] <= cap) least = std::min(least, sizes[j]);
    }
    const double allowed = std::max(least + kSlack, negligible);
    Index j = kHeights - 1;
    while (j > 0 && !(quiet[j] && heights[j] <= cap && sizes[j] <= allowed)) --j;
    return j;
  }
};

Surveyor::Surveyor(const Problem& problem, const Corners& tile, Side side, double accuracy,
                   const Delta* shielded)
    : problem_(problem),
      tile_(tile),
      side_(side),
      accuracy_(accuracy),
      delta_(shielded),
      poles_(problem.radiation.poles) {
  // Low enough to be harmless even where the exponential grows.
  double least = kInfinite, most = -kInfinite;
  for (int j = 0; j < 4; ++j) {
    least = std::min(least, tile.x[j] * (tile.t[3] / tile.t[j]));
    most = std::max(most, tile.x[j] * (tile.t[3] / tile.t[j]));
  }
  lowest_ = 0.1 / (problem.radiation.extent + most - least);
  if (shielded != nullptr) {
    if (const auto& shield = shielded->factorization().shield) shield_ = &*shield;
    return;
  }
  const Reals& own = problem.radiation.poles;
  for (const SolitonData& soliton : problem.solitons) {  // a flip enlarges a left lens's jump
    if (side == Side::kRight || std::binary_search(own.begin(), own.end(), soliton.kappa)) continue;
    poles_.insert(poles_.end(), 2, soliton.kappa);
  }
}

double Surveyor::growth(Complex k) const {
  const Exponent exponent = problem_.exponent(0, k);
  double largest = -kInfinite;
  for (int j = 0; j < 4; ++j) {
    largest = std::max(largest, -2 * sign(side_) * exponent.at(tile_.x[j], tile_.t[j]).imag());
  }
  if (shield_ == nullptr) return largest;
  const double flips = log_blaschke_modulus(shield_->flipped, beside_poles(k));
  return largest - 2 * sign(side_) * ((*delta_)(0, k).real() + flips);
}

bool Surveyor::measures(double position) const {
  return shield_ != nullptr && position < shield_->opaque_below;
}

double Surveyor::negligible(double k, double length) const {
  return std::log(std::min(kNegligibleShare * accuracy_ / (4 / kPi * k * length), kSmallJump));
}

Surveyor::Trials Surveyor::try_heights(double position, double limit, double negligible) const {
  const Reflection& source = this->source();
  const double log_envelope = problem_.radiation.envelope->log_bound(position);
  limit = std::min(limit, source.ceiling(position));
  double height = std::min(lowest_, limit / 8);
  const double ratio = std::pow(limit / height, 1.0 / (kHeights - 1));
  Trials trials{};
  trials.negligible = negligible;
  std::array<double, kHeights> noises{};
  for (Index j = 0; j < kHeights; ++j, height *= ratio) trials.heights[j] = height;
  trials.heights.back() = limit;
  Complexes measured_at;
  for (Index j = 0; j < kHeights && measures(position); ++j) {
    measured_at.push_back(beside_poles({position, trials.heights[j]}));
  }
  const std::vector<JumpValue> measured =
      measured_at.empty() ? std::vector<JumpValue>() : source.log_jump(0, measured_at, side_);
  // Each pole also displaces the radiation. A shield's growth holds the flips that it expects.
  const double pole_power = shield_ != nullptr ? sign(side_) : 1;
  for (Index j = 0; j < kHeights; ++j) {
    const Complex k(position, trials.heights[j]);
    Bound bound = source.log_bound(k, log_envelope, side_);
    bound.size += pole_power * log_blaschke_modulus(poles_, k + k.imag() / 4);
    if (!measured.empty()) bound.size = measured[j].log_jump.real();
    const double exponential = growth(measured.empty() ? k : measured_at[j]);
    trials.sizes[j] = bound.size + exponential;
    noises[j] = bound.noise + exponential;
  }
  const double allowed =
      std::max(*std::min_element(noises.begin(), noises.end()) + kSlack, negligible);
  for (Index j = 0; j < kHeights; ++j) trials.quiet[j] = noises[j] <= allowed;
  return trials;
}

// The bound takes every k to come from where |q| is large; a faint ripple far out does not.
void Surveyor::check_dead_stations(std::vector<Station>& stations, const Reals& negligible) const {
  const RadiationData& radiation = problem_.radiation;
  if (!radiation.source->bound_can_fail()) return;
  std::vector<std::pair<Station*, double>> doubtful;
  Complexes k;
  for (std::size_t i = 0; i < stations.size(); ++i) {
    if (stations[i].log_size > negligible[i] || measures(stations[i].position)) continue;
    const Complex point(stations[i].position, stations[i].height);
    const double exponential = growth(point);
    // Nothing in a profile can grow faster than its ends do.
    if (exponential + 2 * point.imag() * radiation.extent < kDeepestDecay) continue;
    doubtful.emplace_back(&stations[i], exponential);
    k.push_back(point);
  }
  if (k.empty()) return;
  const std::vector<JumpValue> jumps = radiation.source->log_jump(0, k, side_);
  for (std::size_t j = 0; j < k.size(); ++j) {
    if (!(jumps[j].noise < kClearOfNoise)) continue;
    const auto [station, exponential] = doubtful[j];
    const double flips = side_ == Side::kLeft && shield_ == nullptr
                             ? 2 * log_blaschke_modulus(radiation.poles, k[j])
                             : 0;
    station->log_size = std::max(station->log_size, jumps[j].log_jump.real() + flips + exponential);
  }
}

Reals Surveyor::find_holes(const std::vector<Station>& stations, const Reals& negligible,
                           const Reals& rates) const {
  const Envelope& envelope = *problem_.radiation.envelope;
  const Reals& k = envelope.k();
  const auto gain = [&](Index i) {
    return stations[i].log_size - negligible[i] - envelope.log_bound(stations[i].position);
  };
  Reals holes;
  double from = stations[0].position + kPeakReach * stations[0].height;
  // Above the axis a peak is felt further away, and the samples beside it only bound it.
  const auto pass = [&](double position, double margin, double rate) {
    while (!holes.empty() && holes.back() > position - margin) holes.resize(holes.size() - 2);
    if ((position - margin - from) * rate > kSmallestHole)
      holes.insert(holes.end(), {from, position - margin});
    from = std::max(from, position + margin);
  };
  Index sample = count_up_to(k, stations[0].position);
  for (Index i = 1; i < length(stations); ++i) {
    const double quiet = -std::max(gain(i - 1), gain(i));
    const double height = std::max(stations[i - 1].height, stations[i].height);
    for (; sample < length(k) && k[sample] < stations[i].position; ++sample) {
      if (envelope.log_local()[sample] <= quiet) continue;
      const double step = spacing(length(k), sample, [&](Index j) { return k[j]; });
      pass(k[sample], kPeakReach * height + step, rates[i - 1]);
    }
  }
  pass(stations.back().position, kPeakReach * stations.back().height, rates.back());
  return holes;
}

Course Surveyor::course(std::vector<Station> stations) const {
  const Index count = length(stations);
  const auto position = [&](Index i) { return stations[i].position; };
  std::vector<Trials> trials;
  Reals negligibles, caps;
  for (Index i = 0; i < count; ++i) {
    Station& station = stations[i];
    const double around = spacing(count, i, position);
    station.limit = std::max(station.limit, kLanded * around);
    negligibles.push_back(negligible(station.position + station.limit, around));
    trials.push_back(try_heights(station.position, station.limit, negligibles[i]));
    const Index best = trials[i].highest_good();
    caps.push_back(best + 1 < kHeights ? 1.01 * trials[i].heights[best] : kInfinite);
  }
  // Between a station that holds the lens down and one that does not, the first still counts.
  for (Index i = 1; i < count; ++i) caps[i] = std::min(caps[i], 2 * caps[i - 1]);
  for (Index i = count - 2; i >= 0; --i) caps[i] = std::min(caps[i], 2 * caps[i + 1]);
  Reals rates(count);
  for (Index i = 0; i < count; ++i) {
    const auto& [heights, sizes, quiet, unused] = trials[i];
    const Index best = trials[i].highest_good(caps[i]), lower = std::max<Index>(best, 1) - 1;
    stations[i].height = heights[best];
    stations[i].log_size = sizes[best];
    // The rate of decay upwards is the rate of oscillation along.
    rates[i] =
        std::abs((sizes[lower + 1] - sizes[lower]) / (heights[lower + 1] - heights[lower])) / 2 +
        (measures(stations[i].position)
             ? 0
             : std::min(reach(problem_.radiation), kVisibleDepth / heights[best]));
  }
  check_dead_stations(stations, negligibles);
  for (Index i = 0; i < count; ++i) stations[i].live = stations[i].log_size > negligibles[i];
  double nodes = 0;
  for (Index i = 0; i + 1 < count; ++i) {
    rates[i] = stations[i].live && stations[i + 1].live ? std::min(rates[i], rates[i + 1]) : 0;
    nodes += rates[i] * (position(i + 1) - position(i));
  }
  rates.pop_back();

  Course course;
  if (nodes > kWorthHoles) course.holes = find_holes(stations, negligibles, rates);
  const auto laid = [&](Index i) { return course.outside_holes(position(i)); };
  for (Index i = 0; i < count; ++i) {
    Station& station = stations[i];
    const auto& [heights, sizes, quiet, allowed] = trials[i];
    if (i > 0) station.nodes = stations[i - 1].nodes + rates[i - 1] * (laid(i) - laid(i - 1));
    Index low = 0;
    while (low + 1 < kHeights && sizes[low] > std::max(station.log_size + 2 * kSlack, allowed))
      ++low;
    station.lowest =
        std::clamp(heights[low], kCorridor[0] * station.height, kCorridor[1] * station.height);
    // Away from a live station, what is left out could have run at any height.
    double bound = std::min(station.log_size, allowed);
    if (!stations[std::max<Index>(i - 1, 0)].live && !station.live &&
        !stations[std::min(i + 1, count - 1)].live) {
      bound = std::min(bound, *std::min_element(sizes.begin(), sizes.end()) + kHiddenPeak);
    }
    const double unlaid =
        spacing(count, i, position) - (station.live ? spacing(count, i, laid) : 0);
    station.dropped = 4 / kPi * (station.position + station.limit) * unlaid * std::exp(bound);
  }
  course.stations = std::move(stations);
  return course;
}

std::pair<double, Index> Surveyor::crossing(double limit) const {
  const Reals& kappa = problem_.radiation.obstacles;
  const Index passable = problem_.radiation.passable;
  if (passable < length(kappa)) limit = std::min(limit, kappa[passable] / kClearance);
  const Trials trials = try_heights(0, limit, negligible(limit, limit));
  double height = trials.heights[trials.highest_good()];
  for (auto pole = kappa.rbegin(); pole != kappa.rend(); ++pole) {
    if (*pole / kClearance < height && height < *pole * kClearance) height = *pole / kClearance;
  }
  return {height, count_up_to(kappa, height)};
}

}  // namespace kdvrh::detail
