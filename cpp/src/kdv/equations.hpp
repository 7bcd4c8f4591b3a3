// The real linear system at one (x, t), over the nodes whose jumps are not negligible.
//
// A node on a lens or real segment has two unknowns and reads u + M P = 0, where P is its probe and
// M a real 2×2 matrix. A gap node or soliton has one unknown v, with u = v·direction, and one row
// of M.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "collocation.hpp"
#include "jumps.hpp"

namespace kdvrh::detail {

class Equations {
 public:
  void update(const Collocation& system, const Jumps& jumps);

  Index size() const { return 2 * pairs_ + singles_; }
  bool active(Index node) const { return active_[node] != 0; }

  /// Writes the system's matrix, column by column.
  void assemble(const Collocation& system, double* matrix, Index stride);
  /// Writes the block of that matrix for some gap nodes or solitons.
  void assemble_singles(const Collocation& system, const Index* nodes, Index count, double* matrix,
                        Index stride) const;
  /// The matrix times `unknowns`, given what they induce at the probes.
  void apply(const double* unknowns, const double* probes, double* rows) const;
  /// rows = M P, for probes in slot order.
  void combine(const double* probes, double* rows) const;
  /// rows = (∂M/∂x) P.
  void combine_derivative(const Jumps& jumps, const double* probes, double* rows) const;
  /// Spreads the unknowns over the source slots.
  void expand(const double* unknowns, double* sources) const;

 private:
  /// Consecutive active nodes with the same number of unknowns.
  struct Run {
    Index node, row, length;
    bool paired;
  };

  void activate(Index node, bool paired);

  Index nodes_ = 0, pairs_ = 0, singles_ = 0;
  std::vector<Run> runs_;
  std::vector<char> active_;
  std::vector<PieceKind> kinds_;
  Eigen::Matrix<double, Eigen::Dynamic, 4> mix_;  // M, row by row
  Eigen::VectorXcd direction_, coupling_;         // coupling: the part of M that depends on x
  Eigen::VectorXd column_;
};

}  // namespace kdvrh::detail
