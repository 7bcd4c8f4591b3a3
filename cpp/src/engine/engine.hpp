// Evaluates q at any points, for Python and for exported files alike.
//
// It finds each point's tile, solves the tile's plan, and tries a point that misses the target
// again on a finer tile. Where the tiles and their plans come from is the atlas's business.
#pragma once

#include <atomic>
#include <memory>

#include "kdv/collocation.hpp"
#include "kdv/derivative.hpp"
#include "kdv/seeding.hpp"
#include "support/workers.hpp"

namespace kdvrh::detail {

/// |Ψ|² above which a smaller tile or another contour may do better.
inline constexpr double kIllConditioned = 20;

/// A plan that is ready to be solved, and what its planner knew of it.
struct Prepared {
  explicit Prepared(Plan plan) : system(std::move(plan)) {}

  std::size_t bytes() const { return system.bytes() + seeding.bytes(system); }

  Collocation system;
  Seeding seeding;
  bool exhausted = false;  // whether the nodes ran out, so that a finer plan would be no better
  bool ill_conditioned = false;
};

/// The tiles of a solution, as one call meets them.
class Atlas {
 public:
  static constexpr int kNoTile = -1;

  virtual ~Atlas() = default;

  /// How many layers of ever finer tiles there are.
  virtual int zooms() const = 0;
  /// A number from zero up for the tile that holds a point, or kNoTile above the first zoom.
  virtual int locate(double x, double t, int zoom) = 0;
  /// `keep` says whether the plan deserves a place in the cache.
  virtual std::shared_ptr<const Prepared> prepare(int tile, bool keep) = 0;
  /// Whether a tile's plan must be made anew, which only the calling thread can do.
  virtual bool needs_planning(int tile) const = 0;
  /// Whether finer plans are there already, so that trying them costs only a solve.
  virtual bool complete() const = 0;
  virtual std::size_t cache_bytes() const = 0;
};

/// What a solution adds to its plans.
struct Setting {
  double level = 0;
  double data_error = 0;   // of the spectral data, at every point
  double retry_above = 0;  // a plan's error above which the next zoom is tried
};

/// The speed, in x, of the frame in which the plans hold.
inline double frame_speed(const Setting& setting, double velocity) {
  return velocity + 6 * setting.level;
}

/// q, or a derivative over its scale.
struct Value {
  double q, error;
};

/// Points whose x, less `velocity` times t, is that of the standard equation.
struct Points {
  const double *x, *t;
  Index count;
  double velocity = 0;
  std::atomic<Index>* done = nullptr;  // if set, it counts the points that have a first value
  Derivative derivative = {};
};

Value evaluate(Atlas& atlas, const Setting& setting, double x, double t, double velocity = 0,
               const Derivative& derivative = {});

/// The results are the same to the bit for any number of threads. Only the calling thread asks
/// `interrupted`; once that says true, the call returns false.
bool evaluate(Atlas& atlas, const Setting& setting, const Points& points, double* q, double* error,
              int threads, const StopRequest& interrupted = nullptr);

}  // namespace kdvrh::detail
