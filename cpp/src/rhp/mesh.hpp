// Panels on which the jumps are resolved, with the jumps' values there.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "rhp/panel.hpp"

namespace kdvrh::rhp::detail {

/// The jump of one piece at many points.
using Sampler = std::function<std::vector<Matrix>(std::size_t, const std::vector<Complex>&)>;

inline constexpr Index kSmallestPanel = 8;
inline constexpr Index kLargestPanel = 128;  // past this, a larger panel saves few nodes
inline constexpr Index kLargestLoop = 257;   // a loop that needs more has a local feature

/// The largest modulus of an entry.
template <class Dense>
double largest(const Dense& a) {
  double size = 0;
  for (Index i = 0; i < static_cast<Index>(a.size()); ++i)
    size = std::max(size, std::abs(a.data()[i]));
  return size;
}

/// The end of a series.
struct Tail {
  explicit Tail(const Eigen::VectorXcd& coefficients);

  /// The largest of the last few coefficients.
  double size;
  /// The logarithm of the factor by which the coefficients fall from one to the next.
  double decay;
  /// The error of the series is at most about this multiple of size.
  double reach;
};

struct SampledPanel {
  Panel panel;
  /// The nodes, and then a spare place after every second node.
  std::vector<Place> places;
  std::vector<Matrix> jumps;
  /// The error that rounding z and the jump puts on each entry, at the nodes.
  std::vector<Matrix> rounding;
  /// Whether each column differs from the identity's. If not, that column of Φ has no jump.
  std::array<bool, 2> active;

  Index unknowns() const { return panel.size() * (active[0] + active[1]); }
  /// The series of each entry, in column-major order.
  std::array<Eigen::VectorXcd, 4> series() const;
};

using Mesh = std::vector<SampledPanel>;

Index count_unknowns(const Mesh& mesh);

/// Cuts an infinite ray where its jump has come within `negligible` of the identity.
Shape truncate_ray(const Shape& ray, std::size_t piece, const Sampler& sampler, double negligible);

/// Places panels on stretches of the given shapes. It throws std::invalid_argument on meeting a
/// jump that is not finite, not invertible or not continuous.
class Mesher {
 public:
  Mesher(const std::vector<Shape>& shapes, Sampler sampler);

  SampledPanel sample(const Stretch& stretch, Index size) const;
  /// Appends panels of at least `smallest` nodes that resolve the jump to the relative accuracy.
  /// Returns false as soon as the mesh has more than `limit` unknowns.
  bool cover(const Stretch& stretch, double accuracy, Index smallest, Index limit,
             Mesh& mesh) const;
  /// Whether the stretch is long enough to be halved.
  bool divisible(const Stretch& stretch) const;

 private:
  /// A piece's jump on an even grid, which catches features that a first few nodes would miss.
  struct Survey {
    std::vector<double> parameters;
    std::vector<Matrix> jumps;
    double scale = 1;
  };

  std::vector<Matrix> evaluate(std::size_t piece, const std::vector<Complex>& points) const;
  std::optional<Index> resolving_size(const SampledPanel& trial, double accuracy) const;

  std::vector<Shape> shapes_;
  Sampler sampler_;
  std::vector<Survey> surveys_;
};

}  // namespace kdvrh::rhp::detail
