// The library's one thread pool: tasks run on helper threads while the calling thread adds more.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace kdvrh::detail {

/// Asked now and then during long work; true abandons it.
using StopRequest = std::function<bool()>;

class Workers {
 public:
  using Task = std::function<void(const StopRequest&)>;

  /// `threads` counts the calling one, and only that one asks `interrupted`.
  Workers(int threads, StopRequest interrupted);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  /// Abandons what is left, and waits for the helpers.
  ~Workers();

  /// `work` is about the nanoseconds that the task takes; a helper starts only if that pays.
  void add(Task task, double work);
  /// Lends a hand until no task is waiting.
  void help();
  /// Waits for all tasks, and throws what one of them threw. False if the work was abandoned.
  bool finish();
  bool stopped() { return poll_(); }

 private:
  bool run_one(std::unique_lock<std::mutex>& lock, const StopRequest& stop);
  void serve();

  std::size_t most_helpers_;
  StopRequest poll_;
  std::atomic<bool> stopped_{false};
  double unclaimed_work_ = 0;
  std::mutex mutex_;  // guards what follows
  std::condition_variable added_, finished_;
  std::deque<Task> tasks_;
  int running_ = 0;
  bool closing_ = false;
  std::exception_ptr failure_;
  std::vector<std::thread> helpers_;
};

}  // namespace kdvrh::detail
