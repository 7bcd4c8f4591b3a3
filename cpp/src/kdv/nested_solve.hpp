// The direct solve of a large system, by nested factors and iterative refinement.
#pragma once

#include "collocation.hpp"
#include "equations.hpp"
#include "support/workers.hpp"

namespace kdvrh::detail {

/// For a compressed kernel. Adds the solution to `sources` and `probes`, which start as zero and as
/// the incident waves.
/// Returns about the nanoseconds that it took, or zero unless the residuals reached rounding.
double solve_nested(const Collocation& system, const Equations& equations, const StopRequest& stop,
                    double* sources, double* probes);

}  // namespace kdvrh::detail
