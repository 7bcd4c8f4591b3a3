// Factors D + MK for a compressed kernel K, in O(n log² n), by Woodbury's formula on each halving.
//
// D and M mix only the two slots of a node, so the matrix has the low-rank blocks of K. Nothing
// pivots between the halves, and a solution must be checked by its residual.
#pragma once

#include <memory>

#include "compressed.hpp"
#include "support/workers.hpp"

namespace kdvrh::detail {

/// A matrix of 2×2 blocks, whose row i is direct[i] at i and crossed[i] at the other slot.
struct PairMatrix {
  const double *direct, *crossed;
};

class NestedFactors {
 public:
  /// Returns null if a block's rank is above the highest, or if the work was abandoned. Both
  /// matrices have the rows of `range`, padded to whole strips.
  static std::unique_ptr<NestedFactors> make(const CompressedKernel& kernel, PairMatrix own,
                                             PairMatrix mix, Range range, Index highest_rank,
                                             const StopRequest& stop);

  /// Overwrites right-hand sides, of those padded rows, with the solutions. Their count is padded.
  void solve(Eigen::Ref<Eigen::MatrixXd> sides) const;
  /// The multiplications that it took to make.
  double products() const { return products_; }

 private:
  struct Half {
    std::unique_ptr<NestedFactors> factors;
    Eigen::MatrixXd response;  // to the columns that span what the other half induces in it
    Eigen::MatrixXd reading;   // takes the other half's sources to those columns' weights
  };

  void invert_leaf(const CompressedKernel::Block* block, PairMatrix own, PairMatrix mix,
                   Range range);
  void couple();

  std::array<Half, 2> halves_;
  Eigen::MatrixXd inverse_;  // of a leaf, or of the coupling between the halves
  Index rows_ = 0;
  double products_ = 0, products_per_side_ = 0;
};

}  // namespace kdvrh::detail
