#include "tiles.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

namespace kdvrh::detail {
namespace {

// Neighbours' edges are rounded separately, so a tile reaches a little past its own.
constexpr double kSlackOfExtent = 1e-6;
constexpr double kSlackOfPlace = 64 * std::numeric_limits<double>::epsilon();

double side_at(const Tile& tile, const std::array<double, 2>& side, double t) {
  if (side[0] == side[1]) return side[0];  // the duration of the whole plane overflows
  const double duration = tile.t[1] - tile.t[0];
  return duration > 0 ? side[0] + (side[1] - side[0]) * ((t - tile.t[0]) / duration) : side[0];
}

bool within(double value, double low, double high, const std::array<double, 2>& places) {
  const double slack =
      kSlackOfExtent * (high - low) + kSlackOfPlace * (std::abs(places[0]) + std::abs(places[1]));
  return value >= low - slack && value <= high + slack;
}

bool precedes(const Tile& first, const Tile& second) {
  if (first.t != second.t) return first.t[0] < second.t[0];
  return first.left[0] <= second.left[0] && first.left[1] <= second.left[1];
}

}  // namespace

Layer::Layer(std::vector<Tile> tiles) : tiles_(std::move(tiles)) {
  for (std::size_t i = 0; i < tiles_.size(); ++i) {
    const Tile& tile = tiles_[i];
    if (tile.t[0] > tile.t[1] || tile.left[0] > tile.right[0] || tile.left[1] > tile.right[1]) {
      throw std::invalid_argument("a tile is inside out");
    }
    if (i > 0 && !precedes(tiles_[i - 1], tile)) {
      throw std::invalid_argument("the tiles are out of order");
    }
  }
}

const Tile* Layer::find(double x, double t) const {
  if (tiles_.empty()) return nullptr;
  // The last row that starts by t, and in it the last tile that starts by x; or else the first.
  const double time = std::max(t, tiles_.front().t[0]);
  const auto row_end = std::partition_point(tiles_.begin(), tiles_.end(),
                                            [&](const Tile& tile) { return tile.t[0] <= time; });
  const auto row = std::partition_point(
      tiles_.begin(), row_end, [&](const Tile& tile) { return tile.t[0] < row_end[-1].t[0]; });
  const Tile& tile = std::partition_point(
      row + 1, row_end, [&](const Tile& each) { return side_at(each, each.left, t) <= x; })[-1];
  const bool inside =
      within(t, tile.t[0], tile.t[1], tile.t) &&
      within(x, side_at(tile, tile.left, t), side_at(tile, tile.right, t), tile.left);
  return inside ? &tile : nullptr;
}

}  // namespace kdvrh::detail
