// Gives a tile a reduced basis for its lone points, where that is quicker than iterating at each.
#pragma once

#include <atomic>
#include <memory>
#include <optional>

#include "kdv/reduced_basis.hpp"
#include "support/workers.hpp"

namespace kdvrh::detail {

/// All the seeds are solved at the first need, so no value depends on what was asked before.
class Seeding {
 public:
  Seeding() = default;
  Seeding(const Seeding&) = delete;
  Seeding& operator=(const Seeding&) = delete;
  ~Seeding() { delete outcome_.load(); }

  void cover(const Region& region) { region_ = region; }
  /// The most that it may come to hold.
  std::size_t bytes(const Collocation& system) const;
  /// Null if none serves, or if the work was abandoned. Any thread may ask, always with the same
  /// system and target.
  const ReducedBasis* basis(const Collocation& system, double target,
                            const StopRequest& stop) const;

 private:
  using Outcome = std::optional<ReducedBasis>;

  std::optional<Region> region_;
  // Without a lock, which a fork could leave held. Threads that race make the same thing.
  mutable std::atomic<const Outcome*> outcome_ = nullptr;
};

}  // namespace kdvrh::detail
