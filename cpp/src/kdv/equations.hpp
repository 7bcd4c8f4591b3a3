// The real linear system at one (x, t), over the nodes whose jumps are not negligible.
//
// A node on a lens or real segment has a pair of unknowns and reads u + M P = 0, where P is its
// probe and M a real 2×2 matrix. A gap node or soliton has a single unknown v, with u =
// v·direction, and one row of M. The pairs come first.
#pragma once

#include <array>
#include <vector>

#include "collocation.hpp"
#include "jumps.hpp"

namespace kdvrh::detail {

class Equations {
 public:
  /// Consecutive slots.
  struct Span {
    Index first, count;
  };

  void update(const Collocation& system, const Jumps& jumps);

  Index size() const { return paired_size() + static_cast<Index>(singles_.size()); }
  Index paired_size() const { return 2 * static_cast<Index>(pairs_.size()); }
  bool active(Index node) const { return active_[node] != 0; }
  /// They cover the slots of every active node.
  const std::vector<Span>& spans() const { return spans_; }

  /// Writes the block of the matrix for unknowns `first` to `last` - 1, column by column. It holds
  /// either all unknowns or only singles.
  void assemble(const Collocation& system, Index first, Index last, double* matrix, Index stride);
  /// rows = M P + the diagonal times `unknowns`, which may be null.
  void apply(const double* unknowns, const double* probes, double* rows) const;
  /// Writes the unknowns into their source slots.
  void expand(const double* unknowns, double* sources) const;

 private:
  struct Pair {
    Index slot;
    std::array<double, 4> mix;  // M, row by row
  };
  struct Single {
    Index slot;
    Complex mix, direction;
    double diagonal;
  };

  void add(const Piece& piece, Index i, Index node, const Jumps& jumps);

  std::vector<Pair> pairs_;
  std::vector<Single> singles_;
  std::vector<Span> spans_;
  std::vector<char> active_;
};

}  // namespace kdvrh::detail
