// Gives a tile a reduced basis and a grid of seeds, if that serves lone points faster than
// iterating.
//
// The grid and its seeds follow from the plan and the tile, so no value depends on what was asked
// before. Only the time does: the first point waits for its own seed, and the next for all others.
#pragma once

#include <atomic>
#include <memory>
#include <optional>

#include "reduced_basis.hpp"
#include "support/workers.hpp"

namespace kdvrh::detail {

/// Made at the first need, without a lock that a fork could leave held. Threads that race must make
/// the same value.
template <class Value>
class Lazy {
 public:
  Lazy() = default;
  Lazy(const Lazy&) = delete;
  Lazy& operator=(const Lazy&) = delete;
  ~Lazy() { delete get(); }

  const Value* get() const { return value_.load(); }
  void offer(std::unique_ptr<const Value> made) const {
    const Value *none = nullptr, *own = made.release();
    if (!value_.compare_exchange_strong(none, own)) delete own;
  }

 private:
  mutable std::atomic<const Value*> value_ = nullptr;
};

class Seeding {
 public:
  struct Start {
    const ReducedBasis& basis;
    const ReducedBasis::Seed& seed;
  };

  Seeding();
  ~Seeding();

  void cover(const Region& region) { region_ = region; }
  /// The most that it may come to hold.
  std::size_t bytes(const Collocation& system) const;
  /// Nothing if no basis serves, or if the work was abandoned. Any thread may ask, always with the
  /// same system and target.
  std::optional<Start> start(const Collocation& system, double target, double x, double t,
                             const StopRequest& stop) const;

 private:
  class Grid;

  std::optional<Region> region_;
  Lazy<Grid> grid_;
};

}  // namespace kdvrh::detail
