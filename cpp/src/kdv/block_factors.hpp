// LU factors of diagonal blocks of the equations: of all of them, or of the gaps and solitons.
#pragma once

#include <vector>

#include "equations.hpp"
#include "support/buffer.hpp"
#include "support/workers.hpp"

namespace kdvrh::detail {

class BlockFactors {
 public:
  void choose_whole(const Equations& equations);
  /// One block for the singles, or several if there are very many on gaps.
  void choose_singles(const Collocation& system, const Equations& equations);
  bool several() const { return blocks_.size() > 1; }

  /// Returns false if the work was abandoned.
  bool factor(const Collocation& system, const Equations& equations, const StopRequest& stop);
  /// Overwrites the chosen unknowns' rows with the solution.
  void solve(double* rows) const;
  /// About the nanoseconds that factoring takes.
  double work() const;
  std::size_t bytes() const { return matrix_.bytes(); }

 private:
  /// Consecutive unknowns that are factored together, and where their factors are kept.
  struct Block {
    Index first, size, storage;

    Index end_of_storage() const { return storage + size * padded_stride(size); }
  };

  std::vector<Block> blocks_;
  Buffer<double> matrix_;
  std::vector<int> pivots_;
};

}  // namespace kdvrh::detail
