#include "batch.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <future>
#include <system_error>

namespace kdvrh::detail {
namespace {

using Clock = std::chrono::steady_clock;

constexpr auto kPollInterval = std::chrono::milliseconds(50);
constexpr double kTaskCost = 1e5;  // about 0.1 ms: enough to hide the cost of handing it out

struct Task {
  const Collocation* system;
  Index begin, end;
};

// Roughly the nanoseconds that one point takes.
double point_cost(const Collocation& system) {
  const double n = system.size();
  return 100 + n * (100 + n * (4 + n / 8));
}

std::vector<Task> divide(const std::vector<Share>& shares) {
  std::vector<Task> tasks;
  Index begin = 0;
  for (const Share& share : shares) {
    const auto length = static_cast<Index>(kTaskCost / point_cost(*share.system)) + 1;
    for (; begin < share.end; begin = tasks.back().end) {
      tasks.push_back({share.system, begin, std::min(share.end, begin + length)});
    }
  }
  return tasks;
}

}  // namespace

bool execute(const std::vector<Share>& shares, const double* x, const double* t,
             PointResult* results, int threads, const StopRequest& interrupted) {
  const std::vector<Task> tasks = divide(shares);
  const DenseKernels& kernels = best_kernels();
  std::atomic<std::size_t> next{0};
  std::atomic<bool> stopped{false};
  const auto work = [&](const StopRequest& stop) {
    PointSolver solver(kernels, stop);
    for (std::size_t j = next++; j < tasks.size() && !stop(); j = next++) {
      const Task& task = tasks[j];
      for (Index i = task.begin; i < task.end; ++i) {
        results[i] = solver.solve(*task.system, x[i], t[i]);
      }
    }
  };
  auto next_poll = Clock::now() + kPollInterval;
  const StopRequest poll = [&] {
    if (interrupted && !stopped && Clock::now() >= next_poll) {
      stopped = interrupted();
      next_poll = Clock::now() + kPollInterval;
    }
    return stopped.load();
  };

  // A future waits for its thread when destroyed, so an exception leaves none running.
  std::vector<std::future<void>> others;
  try {
    while (others.size() + 1 < std::min<std::size_t>(threads, tasks.size())) {
      others.push_back(std::async(std::launch::async, work, [&] { return stopped.load(); }));
    }
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads will do
  }
  work(poll);
  for (std::future<void>& other : others) {
    while (other.wait_for(kPollInterval) != std::future_status::ready) poll();
    other.get();
  }
  return !stopped;
}

}  // namespace kdvrh::detail
