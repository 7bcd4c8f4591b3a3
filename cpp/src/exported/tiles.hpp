// Finds the tile that holds a point.
#pragma once

#include <cstddef>
#include <vector>

#include "kdv/region.hpp"

namespace kdvrh::detail {

struct Tile : Region {
  std::size_t plan = 0;
};

/// Tiles that do not overlap, in rows that share their times.
class Layer {
 public:
  /// Throws std::invalid_argument unless they ascend in t, and within a row in x.
  explicit Layer(std::vector<Tile> tiles);

  /// Null if no tile holds the point, even after allowing for rounding.
  const Tile* find(double x, double t) const;
  const std::vector<Tile>& tiles() const { return tiles_; }

 private:
  std::vector<Tile> tiles_;
};

}  // namespace kdvrh::detail
