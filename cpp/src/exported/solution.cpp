// Evaluates a plan file: finds each point's tile, solves its plan, and undoes the level's shift.
#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <future>
#include <limits>
#include <system_error>
#include <utility>

#include "cache.hpp"
#include "file.hpp"
#include "kdv/point_solver.hpp"
#include "kdvrh/exported.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh {
namespace {

constexpr std::size_t kTasksPerThread = 16;  // evens out points of unequal cost
constexpr int kMostThreads = 1024;

std::string text(double value, int digits = 17) {
  std::array<char, 32> buffer{};
  std::snprintf(buffer.data(), buffer.size(), "%.*g", digits, value);
  return buffer.data();
}

std::string place(double x, double t) {
  return "x = " + text(x) + ", t = " + text(t);
}

// What one thread solves with. It holds on to its last plan, which the next point often shares.
struct Workspace {
  detail::PointSolver solver{detail::best_kernels()};
  const detail::Tile* tile = nullptr;
  detail::PlanCache::System system;
};

}  // namespace

class ExportedSolution::State {
 public:
  State(std::istream& stream, std::size_t cache_bytes)
      : file_(detail::read_plan_file(stream)), cache_(file_.plans, cache_bytes) {}

  const detail::PlanFile& file() const { return file_; }

  const detail::Tile& locate(double x, double t) const {
    const Box& box = file_.box;
    if (!(x >= box.x_min && x <= box.x_max && t >= box.t_min && t <= box.t_max)) {
      throw std::out_of_range(place(x, t) + " is outside the exported box, x from " +
                              text(box.x_min) + " to " + text(box.x_max) + " and t from " +
                              text(box.t_min) + " to " + text(box.t_max));
    }
    const detail::Tile* tile = file_.layers[0].find(x - drift(t), t);
    if (tile == nullptr) detail::throw_damaged("no tile holds " + place(x, t));
    return *tile;
  }

  Evaluation solve(Workspace& workspace, const detail::Tile& tile, double x, double t) {
    const double moving = x - drift(t);
    detail::PointResult best = solve_tile(workspace, tile, moving, t);
    for (std::size_t j = 1; j < file_.layers.size() && best.error > file_.retry_above; ++j) {
      const detail::Tile* finer = file_.layers[j].find(moving, t);
      if (finer == nullptr) continue;
      const detail::PointResult found = solve_tile(workspace, *finer, moving, t);
      if (found.error < best.error) best = found;
    }
    double error = best.error + file_.data_error;
    if (file_.level != 0) {
      error +=
          std::abs(best.slope) * detail::kEpsilon * (std::abs(drift(t)) + std::abs(moving) / 2);
    }
    const double q = file_.level + best.q;
    if (!std::isfinite(q + error)) error = std::numeric_limits<double>::infinity();
    return {q, error, error <= file_.tolerance};
  }

  double checked(const Evaluation& value, double x, double t) const {
    if (value.accurate) return value.q;
    throw AccuracyError("the estimated error at " + place(x, t) + " is " + text(value.error, 2) +
                        ", above the tolerance " + text(file_.tolerance, 2) +
                        "; evaluate() gives the value all the same");
  }

  std::unique_ptr<Workspace> borrow() {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) return std::make_unique<Workspace>();
    std::unique_ptr<Workspace> workspace = std::move(idle_.back());
    idle_.pop_back();
    return workspace;
  }

  void give_back(std::unique_ptr<Workspace> workspace) {
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(workspace));
  }

 private:
  double drift(double t) const { return 6 * file_.level * t; }

  detail::PointResult solve_tile(Workspace& workspace, const detail::Tile& tile, double x,
                                 double t) {
    if (workspace.tile != &tile) {
      try {
        workspace.system = cache_.get(tile.plan);
      } catch (const std::invalid_argument& fault) {
        detail::throw_damaged(fault.what());
      }
      workspace.tile = &tile;
    }
    return workspace.solver.solve(*workspace.system, x, t);
  }

  const detail::PlanFile file_;
  detail::PlanCache cache_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Workspace>> idle_;
};

ExportedSolution::ExportedSolution(std::istream& stream, std::size_t cache_bytes)
    : state_(std::make_shared<State>(stream, cache_bytes)) {}

ExportedSolution::ExportedSolution(const std::filesystem::path& path, std::size_t cache_bytes) {
  try {
    std::ifstream stream(path, std::ios::binary);
    if (!stream) throw PlanFileError("the plan file cannot be opened");
    state_ = std::make_shared<State>(stream, cache_bytes);
  } catch (const PlanFileError& fault) {
    throw PlanFileError(path.string() + ": " + fault.what());
  }
}

Box ExportedSolution::box() const {
  return state_->file().box;
}

double ExportedSolution::tolerance() const {
  return state_->file().tolerance;
}

Evaluation ExportedSolution::evaluate(double x, double t) const {
  const detail::Tile& tile = state_->locate(x, t);
  std::unique_ptr<Workspace> workspace = state_->borrow();
  const Evaluation value = state_->solve(*workspace, tile, x, t);
  state_->give_back(std::move(workspace));
  return value;
}

std::vector<Evaluation> ExportedSolution::evaluate(const std::vector<double>& x,
                                                   const std::vector<double>& t,
                                                   int threads) const {
  if (x.size() != t.size()) throw std::invalid_argument("x and t must have the same length");
  if (threads < 1) throw std::invalid_argument("threads must be 1 or more");
  const std::size_t count = x.size();
  // In the order of their tiles, the points need each plan once, however small the cache is.
  std::vector<std::pair<const detail::Tile*, std::size_t>> points(count);
  for (std::size_t i = 0; i < count; ++i) points[i] = {&state_->locate(x[i], t[i]), i};
  std::sort(points.begin(), points.end());

  const std::size_t workers = std::min<std::size_t>(std::min(threads, kMostThreads), count);
  const std::size_t step = count / (kTasksPerThread * workers + 1) + 1;
  std::vector<Evaluation> values(count);
  std::atomic<std::size_t> next{0};
  const auto work = [&] {
    std::unique_ptr<Workspace> workspace = state_->borrow();
    for (std::size_t begin = next.fetch_add(step); begin < count; begin = next.fetch_add(step)) {
      for (std::size_t j = begin; j < std::min(count, begin + step); ++j) {
        const auto [tile, i] = points[j];
        values[i] = state_->solve(*workspace, *tile, x[i], t[i]);
      }
    }
    state_->give_back(std::move(workspace));
  };
  // A future waits for its thread when destroyed, so an exception leaves none running.
  std::vector<std::future<void>> others;
  try {
    while (others.size() + 1 < workers) others.push_back(std::async(std::launch::async, work));
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads will do
  }
  work();
  for (std::future<void>& other : others) other.get();
  return values;
}

double ExportedSolution::operator()(double x, double t) const {
  return state_->checked(evaluate(x, t), x, t);
}

std::vector<double> ExportedSolution::operator()(const std::vector<double>& x,
                                                 const std::vector<double>& t, int threads) const {
  const std::vector<Evaluation> values = evaluate(x, t, threads);
  std::vector<double> q(values.size());
  for (std::size_t i = 0; i < q.size(); ++i) q[i] = state_->checked(values[i], x[i], t[i]);
  return q;
}

}  // namespace kdvrh
