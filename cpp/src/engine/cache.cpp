#include "cache.hpp"

#include <utility>

#if __has_include(<pthread.h>)
#include <pthread.h>
#endif

namespace kdvrh::detail {
namespace {

// All caches share one lock, which is held only briefly, so that a fork can wait for it. A child
// then never inherits a cache in the middle of a change.
std::mutex& guard() {
  static std::mutex* const mutex = [] {
#if __has_include(<pthread.h>)
    const auto release = [] { guard().unlock(); };
    pthread_atfork([] { guard().lock(); }, release, release);
#endif
    return new std::mutex;  // daemon threads may outlive static destructors
  }();
  return *mutex;
}

}  // namespace

std::shared_ptr<const void> Cache::lookup(const Key& key) {
  const std::lock_guard lock(guard());
  const auto found = places_.find(key);
  if (found == places_.end()) return nullptr;
  recent_.splice(recent_.begin(), recent_, found->second);
  return found->second->value;
}

void Cache::insert(const Key& key, std::shared_ptr<const void> value, std::size_t bytes) {
  std::list<Entry> dropped;  // freed after the lock is
  const std::lock_guard lock(guard());
  if (capacity_ == 0 || places_.count(key) != 0) return;
  recent_.push_front({key, std::move(value), bytes});
  places_.emplace(key, recent_.begin());
  for (held_ += bytes; held_ > capacity_ && recent_.size() > 1;) {
    held_ -= recent_.back().bytes;
    places_.erase(recent_.back().key);
    dropped.splice(dropped.begin(), recent_, std::prev(recent_.end()));
  }
}

std::vector<std::pair<Key, std::shared_ptr<const void>>> Cache::contents() {
  const std::lock_guard lock(guard());
  std::vector<std::pair<Key, std::shared_ptr<const void>>> all;
  all.reserve(recent_.size());
  for (const Entry& entry : recent_) all.emplace_back(entry.key, entry.value);
  return all;
}

}  // namespace kdvrh::detail
