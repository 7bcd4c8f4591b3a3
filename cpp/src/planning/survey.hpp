// How high a lens goes.
//
// Rising makes the exponential decay, but makes ρ and its noise grow. A cheap bound on the jump is
// minimized over the height at a row of stations. Where the bound is negligible, there is no lens.
// Under a shield δ counts too, and where the axis is opaque the jump is measured and not bounded.
#pragma once

#include "delta.hpp"

namespace kdvrh::detail {

inline constexpr double kNegligibleShare = 0.01;  // of the accuracy, for the stretch at one station

struct Station {
  double position = 0;
  double limit = 0;   // of the height
  double height = 0;  // the best
  double lowest = 0;  // that a lens may sink to, to save a corner
  double log_size = 0;
  bool live = false;
  double dropped = 0;  // the effect on q of leaving out the lens around it
  double nodes = 0;    // needed from the first station up to it
};

/// The best heights at ascending stations.
struct Course {
  std::vector<Station> stations;
  /// Stretches between the peaks of ρ, which need no lens: the ends of one after another.
  Reals holes;

  /// A position less the length of the holes before it.
  double outside_holes(double position) const;
};

/// Chooses the heights of one side's lenses over a tile.
class Surveyor {
 public:
  /// `shielded` is the δ of a factorization with a shield, or null.
  Surveyor(const Problem& problem, const Corners& tile, Side side, double accuracy,
           const Delta* shielded);

  const Reflection& source() const {
    return shield_ != nullptr ? *shield_->source : *problem_.radiation.source;
  }
  /// Takes the positions and the limits of the stations.
  Course course(std::vector<Station> stations) const;
  /// The height at the imaginary axis, and the number of solitons below it.
  std::pair<double, Index> crossing(double limit) const;

 private:
  struct Trials;

  /// The logarithm of the exponential's largest size over the tile, with a shield's factor.
  double growth(Complex k) const;
  bool measures(double position) const;
  /// The logarithm of the jump that does not matter over that length of contour.
  double negligible(double k, double length) const;
  Trials try_heights(double position, double limit, double negligible) const;
  void check_dead_stations(std::vector<Station>& stations, const Reals& negligible) const;
  Reals find_holes(const std::vector<Station>& stations, const Reals& negligible,
                   const Reals& rates) const;

  const Problem& problem_;
  Corners tile_;
  Side side_;
  double accuracy_, lowest_;
  const Delta* delta_;
  const Shield* shield_ = nullptr;
  Reals poles_;
};

/// The half-width in x of what matters in the radiation.
double reach(const RadiationData& radiation);

}  // namespace kdvrh::detail
