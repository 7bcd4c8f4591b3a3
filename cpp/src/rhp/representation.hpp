// What a Solution holds: Φ(z) = Φ(∞) + Σ C[density](z) + Σ residue / (z - pole).
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "rhp/panel.hpp"

namespace kdvrh::rhp::detail {

/// Besides Φ, this many random samples of its error are kept. A functional of Φ errs by about as
/// much as it gives for them. One alone may happen to miss the sensitive direction.
inline constexpr Index kTrials = 3;
/// The rounding error of a sum over nodes or poles, relative to its largest term.
inline constexpr double kEvaluationRounding = 16 * std::numeric_limits<double>::epsilon();

struct Density {
  Panel panel;
  /// Φ⁺ - Φ⁻ at the nodes. There is a column for each entry of Φ, in Φ's column-major order, and
  /// then for each entry of each sample of the error.
  Eigen::MatrixXcd values;
  /// The error that the samples leave out, as it does not come through the system.
  double error;
};

struct PolarPart {
  Complex pole;
  /// Laid out like a row of Density::values.
  Eigen::VectorXcd residue;
};

/// Why the tolerance was missed. The numbers are in pickles, and in kdvrh.rhp.solver.Status.
enum class Status {
  kMet = 0,
  kSingular = 1,
  kInconsistent = 2,
  kOutOfRoom = 3,
  kUnresolved = 4,
  kIllConditioned = 5,
  kRounding = 6,
  kUnrecorded = 7,
};

struct Representation {
  /// The curves as given, with their rays uncut.
  std::vector<Shape> shapes;
  Value at_infinity;
  std::vector<Density> densities;
  std::vector<PolarPart> polar_parts;
  double error = 0;
  Status status = Status::kMet;
  std::string warning;
};

}  // namespace kdvrh::rhp::detail
