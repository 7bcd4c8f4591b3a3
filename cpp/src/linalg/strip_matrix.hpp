// A matrix laid out for an iteration, whose speed is that at which its entries can be read.
//
// The rows come in strips of kStrip, each stored column after column, so a product reads only the
// strips that it needs. An entry is the sum of two floats. Rough products read the leading one, and
// a fine product then finds half of what it needs in the cache.
//
// Between two slots that are both `crossed`, an even one acts only on an odd one, and the reverse.
// There, two columns are folded into one.
#pragma once

#include <vector>

#include "range.hpp"
#include "simd/kernels.hpp"
#include "support/buffer.hpp"

namespace kdvrh::detail {

class StripMatrix {
 public:
  /// The rows are whole strips. Columns from `fine_columns` on are for rough products alone.
  StripMatrix(Index rows, Index columns, Index fine_columns, std::vector<Range> crossed);

  /// Takes a strip's entries, column after column, and may overwrite them.
  void set(int strip, double* entries);
  /// Writes a fine column's entries in some strips.
  void read(Index column, const std::vector<int>& strips, double* entries) const;

  // These two add some columns, times two vectors, to two that are as long as a column. The columns
  // are one of the crossed ranges, or outside them all.

  void multiply(Range columns, const double* x, double* y) const;
  void multiply_roughly(const std::vector<int>& strips, Range columns, const float* x,
                        float* y) const;

  std::size_t bytes() const { return leading_.bytes() + trailing_.bytes(); }

 private:
  /// The crossed range that holds a column, or null.
  const Range* crossing(Index column) const;

  Index rows_, columns_, fine_columns_;
  std::vector<Range> crossed_;
  std::vector<char> folded_;  // for each strip, whether all its rows are crossed
  Buffer<float> leading_, trailing_;
};

}  // namespace kdvrh::detail
