#include "engine.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "arrangement.hpp"
#include "kdv/line_solver.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr Index kMostPoints = 1 << 20;  // at a time, which bounds the memory
constexpr double kTaskWork = 4e5;       // nanoseconds: enough to hide the cost of handing it out
constexpr Index kSeedsPerTask = 12;     // so that cutting a line adds few
constexpr Index kPointsPerSeed = 32;    // as a guess, before anything is solved
constexpr Index kLargestUnsorted = 16;  // nodes; a solve this small costs less than sorting
constexpr Index kMostKeptTiles = 64;  // of a call, among those whose plans are quick to make again
constexpr Index kFewPoints = 8;
constexpr std::size_t kLargestKeptWorkspace = std::size_t{16} << 20;

// What one thread solves with. A signal's handler may evaluate too, so it is taken while in use.
class Workspace {
 public:
  struct Contents {
    LineSolver lines;
    std::vector<double> x, t;
    std::vector<PointResult> results;
  };

  Workspace() : contents_(idle() ? std::move(idle()) : std::make_unique<Contents>()) {}
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace() {
    if (contents_->lines.point_solver().bytes() <= kLargestKeptWorkspace)
      idle() = std::move(contents_);
  }

  Contents* operator->() const { return contents_.get(); }

 private:
  static std::unique_ptr<Contents>& idle() {
    thread_local std::unique_ptr<Contents> contents;
    return contents;
  }

  std::unique_ptr<Contents> contents_;
};

// The best result so far at one point, and the one rule for trying it again.
class Judge {
 public:
  Judge(const Atlas& atlas, const Setting& setting, double velocity, const Derivative& derivative)
      : setting_(setting),
        speed_(frame_speed(setting, velocity)),
        level_(derivative ? 0 : setting.level),
        complete_(atlas.complete()) {}

  double speed() const { return speed_; }
  double moving(double x, double t) const { return x - speed_ * t; }

  // Keeps `found` if it beats the plan's error `best`. Returns whether a finer plan may help.
  bool consider(const PointResult& found, const Prepared& plan, double x, double t, double& best,
                double& q, double& error) const {
    const double previous = std::exchange(best, std::fmin(best, found.error));
    if (!(found.error >= previous)) {
      q = level_ + found.q;
      error = found.error + setting_.data_error;
      if (speed_ != 0) {
        error +=
            std::abs(found.slope) * kEpsilon * (std::abs(speed_ * t) + std::abs(moving(x, t)) / 2);
      }
      if (!std::isfinite(q + error)) error = kInfinity;
    }
    if (!(best > setting_.retry_above)) return false;
    const bool curable = plan.ill_conditioned || found.error > 2 * found.floor;
    return complete_ || (curable && !plan.exhausted && !(found.error > previous / 2));
  }

 private:
  const Setting& setting_;
  double speed_, level_;
  bool complete_;
};

// Roughly the nanoseconds that one solve takes.
double solve_work(const Collocation& system) {
  const auto n = static_cast<double>(system.size());
  return 200 + n * (100 + 4 * n);
}

// The few points that are left over beside some lines are not worth a basis.
bool scattered(const std::vector<Run>& runs) {
  Index balance = 0;
  for (const Run& run : runs) balance += run.kind == Run::Kind::kScattered ? run.count : -run.count;
  return balance > 0;
}

// The tiles that have points. Planning is serial, so the fullest come first, and each is followed
// by as many nearly empty ones as can be planned while the other threads solve it.
std::vector<int> in_turn(const std::vector<Run>& tiles) {
  std::vector<int> sorted, order;
  Index total = 0, ahead = 0;
  for (int tile = 0; tile < static_cast<int>(tiles.size()); ++tile) {
    if (tiles[tile].count > 0) sorted.push_back(tile);
    total += tiles[tile].count;
  }
  std::stable_sort(sorted.begin(), sorted.end(),
                   [&](int a, int b) { return tiles[a].count > tiles[b].count; });
  const auto count = static_cast<Index>(sorted.size());
  for (Index full = 0, empty = count; full < empty;) {
    order.push_back(sorted[ahead > 0 ? --empty : full++]);
    ahead += tiles[order.back()].count * count - total;
  }
  return order;
}

class Batch {
 public:
  Batch(Atlas& atlas, const Setting& setting, const Points& points, double* q, double* error)
      : atlas_(atlas),
        judge_(atlas, setting, points.velocity, points.derivative),
        target_(setting.retry_above / kBearable),
        points_(points),
        q_(q),
        error_(error),
        best_(points.count, std::numeric_limits<double>::quiet_NaN()),
        pending_(points.count, 1) {}

  bool run(int threads, const StopRequest& interrupted) {
    for (int zoom = 0; zoom < atlas_.zooms(); ++zoom) {
      const std::vector<Run> tiles = group(zoom);
      Workers workers(threads, interrupted);
      const auto quick = [&](const Run& run) { return run.count > 0 && run.count < kFewPoints; };
      const bool keep_all = std::count_if(tiles.begin(), tiles.end(), quick) <= kMostKeptTiles;
      held_ = 0;
      for (const int tile : in_turn(tiles)) {
        if (!workers.stopped()) dispatch(tile, tiles[tile], keep_all, workers);
      }
      if (!workers.finish()) return false;
      if (std::find(pending_.begin(), pending_.end(), 1) == pending_.end()) break;
    }
    return true;
  }

 private:
  using System = std::shared_ptr<const Prepared>;

  // Returns the pending points of each tile, in the order in which they were given.
  std::vector<Run> group(int zoom) {
    std::vector<int> tile_of(points_.count, Atlas::kNoTile);
    std::vector<Run> tiles;
    for (Index i = 0; i < points_.count; ++i) {
      if (pending_[i] == 0) continue;
      const int tile = atlas_.locate(judge_.moving(points_.x[i], points_.t[i]), points_.t[i], zoom);
      if (tile == Atlas::kNoTile) continue;
      if (tile >= static_cast<int>(tiles.size())) tiles.resize(tile + 1, Run{});
      ++tiles[tile_of[i] = tile].count;
    }
    order_.resize(points_.count);
    PointIndex* next = order_.data();
    for (Run& run : tiles) run.first = std::exchange(next, next + std::exchange(run.count, 0));
    for (Index i = 0; i < points_.count; ++i) {
      if (tile_of[i] == Atlas::kNoTile) continue;
      Run& run = tiles[tile_of[i]];
      run.first[run.count++] = static_cast<PointIndex>(i);
    }
    return tiles;
  }

  // Tasks depend on the points and the plan alone, so the results do too.
  void dispatch(int tile, const Run& all, bool keep_all, Workers& workers) {
    if (all.count < kFewPoints && !atlas_.needs_planning(tile)) {
      const auto task = [=](const StopRequest& stop) {
        const std::vector<Run> runs = arrange(points_, all, true);
        solve(*atlas_.prepare(tile, keep_all), runs, scattered(runs), stop);
      };
      return workers.add(task, kTaskWork / kFewPoints);
    }
    const System plan = atlas_.prepare(tile, true);
    const double work = solve_work(plan->system);
    const auto solves = static_cast<Index>(kTaskWork / work) + 1;
    const Index on_lines = kPointsPerSeed * std::max(solves, kSeedsPerTask);
    const std::vector<Run> arranged = arrange(points_, all, plan->system.size() > kLargestUnsorted);
    const bool lone = scattered(arranged);
    std::vector<Run> runs;
    double share = 0;  // of a task
    const auto hand_out = [&] {
      workers.add([this, plan, lone, runs = std::move(runs)](
                      const StopRequest& stop) { solve(*plan, runs, lone, stop); },
                  share * std::max(kTaskWork, work));
      runs.clear();
      share = 0;
    };
    for (const Run& run : arranged) {
      const Index most = run.kind == Run::Kind::kScattered ? solves : on_lines;
      const Index parts = (run.count + most - 1) / most;
      for (Index part = 0; part < parts; ++part) {
        const Index first = run.count * part / parts,
                    count = run.count * (part + 1) / parts - first;
        runs.push_back({run.first + first, count, run.kind});
        share += static_cast<double>(count) / static_cast<double>(most);
        if (share > 0.5) hand_out();
      }
    }
    if (!runs.empty()) hand_out();
    // Plans that wait for a thread are held beyond the cache.
    held_ += plan->bytes();
    if (held_ < atlas_.cache_bytes() / 4) return;
    workers.help();
    held_ = 0;
  }

  void solve(const Prepared& plan, const std::vector<Run>& runs, bool lone,
             const StopRequest& stop) {
    const Workspace space;
    space->lines.begin(plan.system, lone ? &plan.seeding : nullptr, target_, points_.derivative,
                       stop);
    for (const Run& run : runs) {
      space->x.resize(run.count);
      space->t.resize(run.count);
      space->results.resize(run.count);
      for (Index j = 0; j < run.count; ++j) {
        space->t[j] = points_.t[run.first[j]];
        space->x[j] = judge_.moving(points_.x[run.first[j]], space->t[j]);
      }
      const Direction direction{run.kind == Run::Kind::kColumn, -judge_.speed()};
      const Line line{space->x.data(), space->t.data(), run.count, direction};
      if (run.kind == Run::Kind::kScattered) {
        space->lines.solve_apart(line, space->results.data());
      } else {
        space->lines.solve(line, space->results.data());
      }
      if (points_.done != nullptr && std::isnan(best_[*run.first])) *points_.done += run.count;
      for (Index j = 0; j < run.count; ++j) {
        const PointIndex i = run.first[j];
        pending_[i] = static_cast<char>(judge_.consider(space->results[j], plan, points_.x[i],
                                                        points_.t[i], best_[i], q_[i], error_[i]));
      }
    }
  }

  Atlas& atlas_;
  Judge judge_;
  double target_;
  Points points_;
  double *q_, *error_;
  std::vector<double> best_;
  std::vector<char> pending_;
  std::vector<PointIndex> order_;
  std::size_t held_ = 0;
};

}  // namespace

Value evaluate(Atlas& atlas, const Setting& setting, double x, double t, double velocity,
               const Derivative& derivative) {
  const Judge judge(atlas, setting, velocity, derivative);
  const double moving = judge.moving(x, t);
  const Workspace space;
  const double target = setting.retry_above / kBearable;
  const StopRequest never;
  Value value{};
  double best = std::numeric_limits<double>::quiet_NaN();
  for (int zoom = 0; zoom < atlas.zooms(); ++zoom) {
    const int tile = atlas.locate(moving, t, zoom);
    if (tile == Atlas::kNoTile) continue;
    const std::shared_ptr<const Prepared> plan = atlas.prepare(tile, true);
    space->lines.begin(plan->system, &plan->seeding, target, derivative, never);
    const PointResult found = space->lines.solve_alone(moving, t);
    if (!judge.consider(found, *plan, x, t, best, value.q, value.error)) break;
  }
  return value;
}

bool evaluate(Atlas& atlas, const Setting& setting, const Points& points, double* q, double* error,
              int threads, const StopRequest& interrupted) {
  for (Index first = 0; first < points.count; first += kMostPoints) {
    const Points part{
        points.x + first, points.t + first, std::min(kMostPoints, points.count - first),
        points.velocity,  points.done,      points.derivative};
    if (!Batch(atlas, setting, part, q + first, error + first).run(threads, interrupted))
      return false;
  }
  return true;
}

}  // namespace kdvrh::detail
