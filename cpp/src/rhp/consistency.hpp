// What the jumps must satisfy for a bounded and unique solution to exist.
#pragma once

#include <string>

#include "rhp/mesh.hpp"

namespace kdvrh::rhp::detail {

struct Mismatch {
  Complex point;
  double size;
  std::string description;
};

/// Going once round any point, the jumps must multiply to the identity. These are the failures of
/// that, beyond what interpolation and rounding explain, with the worst first.
std::vector<Mismatch> find_mismatches(const Mesh& mesh);

/// How often det G winds round zero, which must be never. It is 0 if rounding hides the answer.
int winding_number(const Mesh& mesh);

}  // namespace kdvrh::rhp::detail
