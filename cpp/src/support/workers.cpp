#include "workers.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

namespace kdvrh::detail {
namespace {

constexpr auto kPollInterval = std::chrono::milliseconds(20);
constexpr double kWorkPerHelper = 2e5;  // nanoseconds; several times what it takes to start one
constexpr int kMostThreads = 1024;

}  // namespace

Workers::Workers(int threads, StopRequest interrupted)
    : most_helpers_(std::clamp(threads, 1, kMostThreads) - 1),
      poll_([this, interrupted = std::move(interrupted)] {
        if (!stopped_ && interrupted && interrupted()) stopped_ = true;
        return stopped_.load();
      }) {}

Workers::~Workers() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = stopped_ = true;
  }
  added_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void Workers::add(Task task, double work) {
  if (most_helpers_ == 0) {
    if (!poll_()) task(poll_);
    return;
  }
  {
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
  }
  added_.notify_one();
  unclaimed_work_ += work;
  if (helpers_.size() == most_helpers_ || unclaimed_work_ < kWorkPerHelper) return;
  unclaimed_work_ = 0;
  try {
    helpers_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {  // fewer threads will do
    most_helpers_ = std::max<std::size_t>(helpers_.size(), 1);
  }
}

bool Workers::run_one(std::unique_lock<std::mutex>& lock, const StopRequest& stop) {
  if (tasks_.empty()) return false;
  std::exception_ptr failure;
  {
    const Task task = std::move(tasks_.front());
    tasks_.pop_front();
    ++running_;
    lock.unlock();
    try {
      if (!stop()) task(stop);
    } catch (...) {
      failure = std::current_exception();
      stopped_ = true;
    }
  }
  lock.lock();
  if (!failure_) failure_ = failure;
  if (--running_ == 0) finished_.notify_all();
  return true;
}

void Workers::serve() {
  const StopRequest stop = [this] { return stopped_.load(); };
  std::unique_lock lock(mutex_);
  while (!closing_) {
    if (!run_one(lock, stop)) added_.wait(lock);
  }
}

void Workers::help() {
  std::unique_lock lock(mutex_);
  while (run_one(lock, poll_)) {
  }
}

bool Workers::finish() {
  help();
  std::unique_lock lock(mutex_);
  while (!finished_.wait_for(lock, kPollInterval, [this] { return running_ == 0; })) {
    lock.unlock();
    poll_();
    lock.lock();
  }
  if (failure_) std::rethrow_exception(failure_);
  return !stopped_;
}

}  // namespace kdvrh::detail
