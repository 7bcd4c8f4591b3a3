// Consecutive rows or columns.
#pragma once

#include "kdvrh/chebyshev.hpp"

namespace kdvrh::detail {

struct Range {
  Index first, end;

  Index size() const { return end - first; }
};

}  // namespace kdvrh::detail
