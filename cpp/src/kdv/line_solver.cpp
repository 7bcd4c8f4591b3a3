#include "line_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace kdvrh::detail {
namespace {

constexpr double kMismatchShare = 0.3;  // of the target, or of the seeds' own error
constexpr double kLikeErrors = 2;
constexpr double kRadiansPerStep = 3;
constexpr double kRetreat = 0.7;     // of the reach, after a failure
constexpr double kAdvance = 1.05;    // after a clear success
constexpr double kLeastWork = 4000;  // nanoseconds that two marches take

}  // namespace

void LineSolver::begin(const Collocation& system, const Seeding* seeding, double target,
                       const Derivative& derivative, const StopRequest& stop) {
  system_ = &system;
  seeding_ = seeding;
  stop_ = &stop;
  target_ = target;
  derivative_ = derivative;
  boldness_ = 1;
}

PointResult LineSolver::solve_alone(double x, double t) {
  if (derivative_) return solve_with(1, x, t);
  if (const auto start =
          seeding_ != nullptr ? seeding_->start(*system_, target_, x, t, *stop_) : std::nullopt) {
    const auto found = solver_.solve_reduced(target_, *system_, start->basis, start->seed, x, t);
    if (found) return *found;
  }
  return solver_.solve_within(target_, *system_, x, t, *stop_);
}

PointResult LineSolver::solve_with(double care, double x, double t) {
  PointResult result = solver_.solve(*system_, x, t, *stop_, care);
  if (derivative_) derivative_.convert(solver_, *system_, x, t, result);
  return result;
}

void LineSolver::solve_each(Index first, Index last) {
  for (Index i = first; i < last && !(i % 16 == 15 && *stop_ && (*stop_)()); ++i) {
    results_[i] = solve_alone(line_.x[i], line_.t[i]);
  }
}

void LineSolver::plant(Index point, Seed& seed) {
  results_[point] = solve_with(kSeedCare, line_.x[point], line_.t[point]);
  seed.take(solver_, *system_, results_[point], line_.direction, target_);
}

void LineSolver::solve_apart(const Line& points, PointResult* results) {
  line_ = points;
  results_ = results;
  solve_each(0, points.count);
}

void LineSolver::solve(const Line& line, PointResult* results) {
  if (line.count < 3) return solve_apart(line, results);
  line_ = line;
  results_ = results;
  if (seeds_.empty()) seeds_.emplace_back();
  const double* places = line.places();
  plant(0, current_);
  for (Index first = 0; first + 1 < line.count && !(*stop_ && (*stop_)());) {
    // The next seed is likely to reach as far back as this one reaches either way.
    const double ahead = current_.reach[1];
    const double span = boldness_ * (ahead + std::min(ahead, current_.reach[0]));
    const double left = places[line.count - 1] - places[first];
    const double even = left / std::max(1.0, std::ceil(left / span));
    const double* beyond = std::upper_bound(places + first + 2, places + line.count,
                                            places[first] + even * (1 + 1e-9));
    const Index last = beyond - places - 1;
    plant(last, seeds_[0]);
    bridge(first, current_, last, seeds_[0], 1);
    std::swap(current_, seeds_[0]);
    first = last;
  }
}

void LineSolver::bridge(Index first, const Seed& from, Index last, const Seed& to,
                        std::size_t depth) {
  if (last - first < 2 || (*stop_ && (*stop_)())) return;
  const Outcome outcome = meet(first, from, last, to);
  if (outcome == Outcome::kDone) return;
  if (outcome == Outcome::kTooSparse) return solve_each(first + 1, last);
  const double* places = line_.places();
  const double halfway = places[first] + (places[last] - places[first]) / 2;
  // By place, but never so unevenly that the recursion gets deep.
  const Index margin = 1 + (last - first) / 16;
  const Index middle =
      std::lower_bound(places + first + margin, places + last - margin, halfway) - places;
  if (seeds_.size() == depth) seeds_.emplace_back();
  plant(middle, seeds_[depth]);
  bridge(first, from, middle, seeds_[depth], depth + 1);
  bridge(middle, seeds_[depth], last, to, depth + 1);
}

LineSolver::Outcome LineSolver::meet(Index first, const Seed& from, Index last, const Seed& to) {
  const double* places = line_.places();
  const double distance = places[last] - places[first];
  const double direct = static_cast<double>(last - first - 1) * solver_.work();
  if (direct < kLeastWork) return Outcome::kTooSparse;
  const double forwards = std::min(from.reach[1], distance),
               backwards = std::min(to.reach[0], distance);
  if (!(forwards + backwards > 0) || std::min(boldness_, 1.0) * (forwards + backwards) < distance) {
    return distance > 0 ? Outcome::kTooFar : Outcome::kTooSparse;
  }
  const auto [least, most] = std::minmax(from.result.error, to.result.error);
  // A march must not spread a large error to points that would have a smaller one alone.
  const double bearable = std::max(kBearable * target_, kLikeErrors * least);
  if (most > bearable) return Outcome::kTooFar;
  const double own = distance * (forwards / (forwards + backwards));
  const Index split =
      std::upper_bound(places + first + 1, places + last, places[first] + own) - places;

  March::End left{}, right{};
  march_.start(from, line_.direction, own, target_, derivative_);
  if (!(march_.work() * distance < direct * own)) return Outcome::kTooSparse;
  bool sound = march_.run(places + first + 1, places[first], split - first - 1, 1,
                          results_ + first + 1, left);
  march_.start(to, line_.direction, own - distance, target_, derivative_);
  if (!(march_.work() < 2 * direct)) return Outcome::kTooSparse;
  sound = sound &&
          march_.run(places + last - 1, places[last], last - split, -1, results_ + last - 1, right);

  // With the derivative, the mismatch does not vanish at some phases of a wave.
  const double scale = std::min({left.step, right.step, distance}) / kRadiansPerStep;
  const double mismatch = std::abs(left.q - right.q) +
                          std::abs(left.derivative - right.derivative) * scale +
                          std::abs(left.result - right.result);
  const PointResult& worse = from.result.error > to.result.error ? from.result : to.result;
  const double allowed = kMismatchShare * std::max(target_, worse.error);
  if (!sound || !(mismatch <= allowed)) {
    boldness_ *= kRetreat;
    return Outcome::kTooFar;
  }
  if (mismatch < allowed / 30) boldness_ = std::min(1.0, boldness_ * kAdvance);
  // A march sees only part of the estimate, so the worse seed speaks for both.
  for (PointResult* result = results_ + first + 1; result != results_ + last; ++result) {
    result->error = std::max(result->error, worse.error - worse.floor + result->floor) + mismatch;
    if (!(result->error <= bearable)) return Outcome::kTooFar;
  }
  return Outcome::kDone;
}

}  // namespace kdvrh::detail
