// The jumps of a plan at one (x, t): the only part of the system that changes from point to point.
#pragma once

#include <Eigen/Core>

#include "collocation.hpp"

namespace kdvrh::detail {

class Jumps {
 public:
  /// Chooses the flips and evaluates every node's jump.
  void update(const Collocation& system, double x, double t);

  /// The coefficient of Ψ in each equation: exp(iα) on a gap, and E or 1/E for a soliton.
  const Eigen::VectorXcd& values() const { return values_; }
  /// exp(iα) at the probe of a gap's node.
  Complex probe_value(Index node) const { return probe_values_[node]; }
  /// The x-derivative of the logarithm of each value.
  const Eigen::VectorXcd& rates() const { return rates_; }
  /// The relative error of each value.
  const Eigen::VectorXd& noise() const { return noise_; }
  bool flipped(Index soliton) const { return signs_[soliton] < 0; }

 private:
  void choose_flips(const Collocation& system);

  Eigen::VectorXcd values_, probe_values_, rates_;
  Eigen::VectorXd noise_;
  Eigen::ArrayXd signs_, log_sizes_;  // -1 where flipped; log E
};

}  // namespace kdvrh::detail
