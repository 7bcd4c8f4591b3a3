// The jumps of a plan at one (x, t): the only part of the system that changes from point to point.
#pragma once

#include <vector>

#include "collocation.hpp"

namespace kdvrh::detail {

class Jumps {
 public:
  /// Chooses the flips and evaluates every node's jump.
  void update(const Collocation& system, double x, double t);

  /// The coefficient of Ψ in a node's equation: exp(iα) on a gap, and E or 1/E for a soliton.
  Complex value(Index node) const { return values_[node]; }
  double size(Index node) const { return sizes_[node]; }
  /// The logarithm of its modulus, which does not underflow.
  double log_size(Index node) const { return log_sizes_[node]; }
  /// exp(iα) at the probe of a gap's node.
  Complex probe_value(Index node) const { return probe_values_[node]; }
  /// The relative error of a value.
  double noise(Index node) const { return noise_[node]; }
  bool flipped(Index soliton) const { return signs_[soliton] < 0; }

 private:
  void choose_flips(const Collocation& system);
  void exponentiate(const Collocation& system, double x, double t);

  std::vector<Complex> values_, probe_values_;
  std::vector<double> sizes_, log_sizes_, noise_, signs_;  // a sign is -1 where flipped
};

}  // namespace kdvrh::detail
