// Solves at a few points have the last word on a plan: a piece whose density is not resolved gets
// more nodes.
#pragma once

#include <exception>
#include <memory>
#include <optional>

#include "engine/engine.hpp"
#include "sampling.hpp"

namespace kdvrh::detail {

/// |Ψ|² at which a smaller tile or another contour is the only cure.
inline constexpr double kHopeless = 1e7;

using Probes = std::vector<std::array<double, 2>>;  // x and t

/// A plan, and the worst that the probes saw.
struct Resolved {
  std::shared_ptr<const PieceMaker> maker;
  std::vector<Stretch> stretches;
  std::shared_ptr<Prepared> prepared;
  double accuracy = 0, error = 0, floor = 0, amplification = 1;
  Reals piece_errors;

  /// Fills in the errors. Throws Abandoned if `stop` says so.
  void probe(const Probes& probes, const StopRequest& stop);
};

struct Abandoned : std::exception {};

/// The corners of a tile, where the exponent is extreme, and an inner point.
Probes tile_probes(const Corners& tile, double centre);

/// Builds a plan to `accuracy` where |Ψ| is 1, and refines it until the probes meet `goal`, or show
/// that it cannot get under the error of a `rival`. Throws std::length_error if it needs too many
/// nodes from the start.
Resolved resolve(const std::shared_ptr<const PieceMaker>& maker, const std::optional<Corners>& tile,
                 const Probes& probes, double accuracy, double goal, double rival,
                 const StopRequest& stop);

}  // namespace kdvrh::detail
