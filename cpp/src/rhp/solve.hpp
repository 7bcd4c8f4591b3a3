// The solver's entry for callers whose jumps are cheaper to evaluate many points at a time.
#pragma once

#include "rhp/mesh.hpp"

namespace kdvrh::rhp::detail {

/// As rhp::solve, but the jumps come from `sampler` and not from the pieces.
Solution solve(const Problem& problem, const Sampler& sampler, const Options& options);

}  // namespace kdvrh::rhp::detail
