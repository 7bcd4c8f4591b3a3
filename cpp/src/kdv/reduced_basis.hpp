// A few functions that span a plan's solutions near one of them.
//
// By the Lax pair, the solution at (x, t) is exp(∓iΔΘ) (α(k²) Ψ + β(k²) Y), where Ψ and Y are those
// at a seed, and α and β are real and entire. On the contour they are polynomials of low degree.
// Whatever their coefficients, the jumps then hold. What remains is that the probes be the Cauchy
// transform of the densities, and the mismatch is analytic, so a few of its moments decide that.
//
// All of this depends on the plan and its region alone.
#pragma once

#include <vector>

#include "collocation.hpp"
#include "region.hpp"

namespace kdvrh::detail {

class ReducedBasis {
 public:
  /// The terms of each polynomial. More would need fewer seeds, but cost more at each point.
  static constexpr Index kDegrees = 12;
  /// The moments: one for each coefficient, and a few that show the error.
  static constexpr Index kTests = 2 * kDegrees + 4;
  static_assert(padded(2 * kDegrees) == 2 * kDegrees);

  /// A solve, as far as the basis needs it.
  struct Seed {
    double x = 0, t = 0;
    std::vector<double> probes;  // of both problems; empty if the solve failed
    std::vector<char> flipped;
  };

  /// Whether a plan's radiation comes first, and is large beside its gaps and solitons.
  static bool suits(const Collocation& system);
  /// About the most that a basis for it can take, with that many seeds.
  static std::size_t bytes(const Collocation& system, Index seeds);

  ReducedBasis(const Collocation& system, const Region& region);

  /// The slots of the radiation.
  Index paired() const { return paired_; }
  /// The moments, and then the probes of the gaps and solitons. It is padded.
  Index rows() const { return rows_; }
  /// The polynomial of a degree, at the radiation's nodes.
  const double* polynomial(Index degree) const { return &polynomials_[degree * stride_]; }
  /// The padded kTests moments of one slot of the probes, and then of the next ones.
  const double* tests(Index slot) const { return &tests_[slot * padded(kTests)]; }
  /// The rows of what one slot of the sources induces, and then of the next ones.
  const double* induced(Index slot) const { return &induced_[slot * rows_]; }
  /// The rows of the incident wave of one problem.
  const double* incident(Index problem) const { return &incident_[problem * rows_]; }
  /// The weight of a node's |density|², in the norm that is dual to that of the moments.
  double dual_weight(Index node) const { return dual_weights_[node]; }

 private:
  void test_kernel(const Collocation& system);

  Index paired_, stride_, rows_;
  Buffer<double> polynomials_, tests_, induced_, incident_;
  std::vector<double> dual_weights_;
};

}  // namespace kdvrh::detail
