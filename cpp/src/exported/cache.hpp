// Prepares plans on demand, for any number of threads, and keeps the most recently used.
#pragma once

#include <cstddef>
#include <list>
#include <memory>
#include <mutex>
#include <vector>

#include "kdv/collocation.hpp"

namespace kdvrh::detail {

class PlanCache {
 public:
  using System = std::shared_ptr<const Collocation>;

  /// The plans must outlive the cache.
  PlanCache(const std::vector<Plan>& plans, std::size_t capacity)
      : plans_(plans), capacity_(capacity), entries_(plans.size()) {}

  /// Throws std::invalid_argument if the plan's geometry is impossible.
  System get(std::size_t plan) {
    Entry& entry = entries_[plan];
    // Threads that want the same plan wait for the first, and all others go on.
    const std::lock_guard preparing(entry.mutex);
    {
      const std::lock_guard lock(mutex_);
      if (entry.system) {
        recent_.splice(recent_.begin(), recent_, entry.place);
        return entry.system;
      }
    }
    System system = std::make_shared<const Collocation>(plans_[plan]);
    const std::lock_guard lock(mutex_);
    entry.place = recent_.insert(recent_.begin(), plan);
    entry.system = system;
    held_ += bytes(*system);
    for (; held_ > capacity_; recent_.pop_back()) {
      System& oldest = entries_[recent_.back()].system;
      held_ -= bytes(*oldest);
      oldest.reset();
    }
    return system;
  }

 private:
  struct Entry {
    std::mutex mutex;
    System system;
    std::list<std::size_t>::iterator place;
  };

  static std::size_t bytes(const Collocation& system) {
    // A compressed kernel is at most as large as the full one.
    const Index copies = system.compressed() != nullptr ? 2 : 1;
    return sizeof(double) * (copies * system.kernel().size() + 2 * system.contour_shifts().size() +
                             system.soliton_shifts().size());
  }

  const std::vector<Plan>& plans_;
  std::size_t capacity_;
  std::mutex mutex_;  // guards what follows
  std::vector<Entry> entries_;
  std::list<std::size_t> recent_;
  std::size_t held_ = 0;
};

}  // namespace kdvrh::detail
