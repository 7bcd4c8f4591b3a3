// The engine's view of tiles that are divided and planned on demand.
#pragma once

#include <exception>
#include <optional>
#include <unordered_map>

#include "engine/engine.hpp"
#include "tiling.hpp"

namespace kdvrh::detail {

/// Decides for a cell from the cell alone, so that no result depends on what was asked before.
class Planner {
 public:
  virtual ~Planner() = default;
  virtual Division divide(const Cell& cell) = 0;
  virtual std::shared_ptr<const Prepared> plan(const Cell& tile) = 0;
};

/// What is kept of one solution between calls.
struct PlanStore {
  static constexpr int kZooms = 3;
  enum Kept { kDivision, kPlan };

  PlanStore(const std::optional<Tiling>& tiling, std::size_t cache_bytes)
      : tiling(tiling), cache(cache_bytes) {}

  std::optional<Tiling> tiling;  // without radiation, one tile is the whole plane
  Cache cache;
};

/// Thrown by an atlas without a planner, when it needs one.
struct NotPlanned : std::exception {};

class PlannedAtlas : public Atlas {
 public:
  PlannedAtlas(PlanStore& store, Planner* planner) : store_(store), planner_(planner) {}

  int zooms() const override { return PlanStore::kZooms; }
  int locate(double x, double t, int zoom) override;
  std::shared_ptr<const Prepared> prepare(int tile, bool keep) override;
  bool needs_planning(int tile) const override { return !tiles_[tile].slide; }
  bool complete() const override { return false; }
  std::size_t cache_bytes() const override { return store_.cache.capacity(); }

  const Cell& cell(int tile) const { return tiles_[tile].cell; }

 private:
  struct Tile {
    Cell cell;
    std::shared_ptr<const Slide> slide;
  };

  std::shared_ptr<const Division> division(const Cell& cell);
  Tile descend(double x, double t, int zoom);

  PlanStore& store_;
  Planner* planner_;
  std::vector<Tile> tiles_;
  std::unordered_map<Key, int, KeyHash> numbers_;
  int latest_ = kNoTile;
};

}  // namespace kdvrh::detail
