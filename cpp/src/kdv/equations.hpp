// The real linear system at one (x, t), over the nodes whose jumps are not negligible.
//
// A node on a lens or real segment has a pair of unknowns and reads u + M P = 0, where P is its
// probe and M a real 2×2 matrix. A gap node or soliton has a single unknown v, with u =
// v·direction, and one row of M. The pairs come first.
#pragma once

#include <vector>

#include "collocation.hpp"
#include "jumps.hpp"

namespace kdvrh::detail {

class Equations {
 public:
  /// Consecutive slots that a sweep takes together.
  struct Span : Range {
    PieceKind kind;
  };
  /// It reads diagonal·v + mix·P = 0, where the product is that of two real vectors.
  struct Single {
    Index slot;
    Complex mix, direction;
    double diagonal;

    Index row() const { return slot + (diagonal * direction.imag() != 0 ? 1 : 0); }
  };

  void update(const Collocation& system, const Jumps& jumps);

  Index size() const { return paired_size() + static_cast<Index>(singles_.size()); }
  Index paired_size() const { return 2 * static_cast<Index>(pairs_.size()); }
  bool active(Index node) const { return active_[node] != 0; }
  const std::vector<Single>& singles() const { return singles_; }
  /// They cover the slots of every active node.
  const std::vector<Span>& spans() const { return spans_; }
  /// Those of the kernel's strips that the spans reach.
  const std::vector<int>& strips() const { return strips_; }

  /// Writes the block of the matrix for unknowns `first` to `last` - 1, column by column. It holds
  /// either all unknowns or only singles.
  void assemble(const Collocation& system, Index first, Index last, double* matrix,
                Index stride) const;
  /// rows = M P.
  void apply(const double* probes, double* rows) const;
  /// Writes the unknowns into their source slots.
  void expand(const double* unknowns, double* sources) const;

  // An iteration keeps each row in a slot of its node: a soliton's in that of its unknown.

  /// Three vectors of slots: a row's factors for the source in its slot, for the probe there, and
  /// for the probe in the node's other slot.
  const double* mixes() const { return mixes_.data(); }
  /// Takes the rows' left sides from `residuals`, for two vectors of each.
  void subtract_rows(const double* sources, const double* probes, double* residuals) const;
  /// Writes the singles' rows: their entries of `sides`, less M P.
  void gather_singles(const float* sides, const float* probes, double* rows) const;
  void scatter_singles(const double* unknowns, float* sources) const;
  /// Undoes the rounding of the directions of the singles' sources.
  void align_singles(double* sources) const;

 private:
  void add_pairs(const Collocation& system, std::size_t piece, const Jumps& jumps);
  void add_singles(const Collocation& system, std::size_t piece, const Jumps& jumps);
  /// Adds active slots to the spans. They are of the piece that starts at the slot `start`.
  void cover(Range slots, PieceKind kind, Index start);

  Index slots_ = 0;
  bool compressed_ = false;
  Buffer<double> mixes_;
  std::vector<Index> pairs_;  // their first slots
  std::vector<int> strips_;
  std::vector<Single> singles_;
  std::vector<Span> spans_;
  std::vector<char> active_;
  mutable Buffer<double> column_;
};

}  // namespace kdvrh::detail
