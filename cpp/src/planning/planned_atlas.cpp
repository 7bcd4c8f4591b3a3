#include "planned_atlas.hpp"

#include "slide.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kZoomParts = 4, kZoomTimeParts = 2;
constexpr std::size_t kBytesPerDivision = 400;  // beside its cuts and its slide

}  // namespace

std::shared_ptr<const Division> PlannedAtlas::division(const Cell& cell) {
  const Key key = cell.key(PlanStore::kDivision);
  if (auto known = store_.cache.find<Division>(key)) return known;
  if (planner_ == nullptr) throw NotPlanned();
  auto made = std::make_shared<const Division>(planner_->divide(cell));
  const std::size_t bytes =
      sizeof(double) * made->cuts.size() + (made->slide ? made->slide->bytes() : 0);
  store_.cache.insert(key, made, kBytesPerDivision + bytes);
  return made;
}

PlannedAtlas::Tile PlannedAtlas::descend(double x, double t, int zoom) {
  Tile tile;
  if (!store_.tiling) {
    tile.cell.zoom = zoom;
    return tile;
  }
  Cell& cell = tile.cell = store_.tiling->root(x, t);
  const double reach = store_.tiling->reach(cell, x, t), time = std::abs(t);
  for (bool done = false; !done;) {
    const std::shared_ptr<const Division> parts = division(cell);
    if (!parts->whole()) cell = parts->part(cell, reach, time);
    tile.slide = parts->slide;
    done = parts->whole() || parts->final;
  }
  for (; cell.zoom < zoom; ++cell.zoom) {
    cell = Division{kZoomParts, kZoomTimeParts, {}, true, nullptr}.part(cell, reach, time);
    tile.slide = nullptr;
  }
  return tile;
}

int PlannedAtlas::locate(double x, double t, int zoom) {
  if (latest_ != kNoTile && cell(latest_).zoom == zoom &&
      (!store_.tiling || store_.tiling->holds(cell(latest_), x, t))) {
    return latest_;
  }
  Tile tile = descend(x, t, zoom);
  latest_ = static_cast<int>(tiles_.size());
  if (latest_ > 0) {  // a call for one point needs no index
    if (numbers_.empty()) numbers_.emplace(cell(0).key(0), 0);
    latest_ = numbers_.emplace(tile.cell.key(0), latest_).first->second;
  }
  if (latest_ == static_cast<int>(tiles_.size())) tiles_.push_back(std::move(tile));
  return latest_;
}

std::shared_ptr<const Prepared> PlannedAtlas::prepare(int tile, bool keep) {
  const Key key = cell(tile).key(PlanStore::kPlan);
  if (auto known = store_.cache.find<Prepared>(key)) return known;
  if (needs_planning(tile) && planner_ == nullptr) throw NotPlanned();
  std::shared_ptr<const Prepared> made =
      needs_planning(tile) ? planner_->plan(cell(tile)) : tiles_[tile].slide->prepare(cell(tile));
  if (keep) store_.cache.insert(key, made, made->bytes());
  return made;
}

}  // namespace kdvrh::detail
