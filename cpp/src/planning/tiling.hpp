// The division of the (x, t) plane into tiles, each of which one plan serves.
//
// Time is cut into slabs that double, with one slab around t = 0. Within a slab, cells are wedges
// along the group lines x ∝ t, which double in width away from the front. The planner may divide
// any cell further; one that it leaves whole is a tile.
#pragma once

#include <array>
#include <memory>

#include "engine/cache.hpp"
#include "problem.hpp"

namespace kdvrh::detail {

class Slide;

/// A cell's `reach` is its distance from the front, at the slab's end.
struct Cell {
  int zoom = 0;
  double end_time = 0;                   // of the slab, signed like t; positive around t = 0
  double first_time = 0, last_time = 0;  // of |t|; the first is zero in the slab around t = 0
  double low = 0, high = 0;              // of the reach

  bool early() const { return first_time == 0; }
  /// `what` tells apart the things that are kept for one cell.
  Key key(int what) const {
    return {8.0 * zoom + what, end_time, first_time, last_time, low, high};
  }
  static int kept_under(const Key& key) { return static_cast<int>(key[0]) % 8; }
};

struct Division {
  double parts = 1;  // equal ones in the reach, unless there are cuts
  double time_parts = 1;
  Reals cuts;          // ascending, inside the cell
  bool final = false;  // whether the parts are tiles, without asking again
  /// If set, it gives each part's plan.
  std::shared_ptr<const Slide> slide;

  bool whole() const { return parts == 1 && time_parts == 1 && cuts.empty(); }
  /// The part that holds the point with this reach and this |t|.
  Cell part(const Cell& cell, double reach, double time) const;
};

class Tiling {
 public:
  /// `first_time` ends the slab around t = 0.
  Tiling(const Problem& problem, double first_time);

  /// The largest cell that holds a point. Throws std::invalid_argument beyond all scales.
  Cell root(double x, double t) const;
  double reach(const Cell& cell, double x, double t) const;
  bool holds(const Cell& cell, double x, double t) const;
  Corners corners(const Cell& cell) const;
  /// The width of the cells next to the front, at the end of a slab.
  double unit(double end_time) const;

 private:
  double centre_, width_, start_, speed_, first_time_;
};

}  // namespace kdvrh::detail
