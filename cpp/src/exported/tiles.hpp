// Finds the tile that holds a point.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace kdvrh::detail {

/// A quadrilateral between two times, with the x of its straight sides at each of them.
struct Tile {
  std::array<double, 2> t{}, left{}, right{};
  std::size_t plan = 0;
};

/// Tiles that do not overlap, in rows that share their times.
class Layer {
 public:
  /// Throws std::invalid_argument unless they ascend in t, and within a row in x.
  explicit Layer(std::vector<Tile> tiles);

  /// Null if no tile holds the point, even after allowing for rounding.
  const Tile* find(double x, double t) const;

 private:
  std::vector<Tile> tiles_;
};

}  // namespace kdvrh::detail
