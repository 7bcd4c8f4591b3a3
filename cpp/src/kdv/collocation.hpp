// The part of the block collocation system that does not depend on (x, t).
//
// Each of the n nodes has two real slots, i and n + i. As a source they are the real and imaginary
// parts of the density; as a probe, those of the value of Ψ that the node's equation uses. A
// soliton is real, and uses slot i when it is unflipped and slot n + i when it is flipped.
#pragma once

#include <Eigen/Core>
#include <memory>
#include <vector>

#include "basis.hpp"
#include "linalg/compressed.hpp"
#include "plan.hpp"

namespace kdvrh::detail {

/// An end of the radiation's contour that joins nothing, because what lay beyond was cut off.
struct FreeEnd {
  Index node, neighbour;  // the two nodes nearest to it
  double spacing;         // between them
  double length;          // of their piece
};

class Collocation {
 public:
  explicit Collocation(Plan plan);

  const Plan& plan() const { return plan_; }
  Index size() const { return offsets_.back(); }
  /// The first node of a piece.
  Index offset(std::size_t piece) const { return offsets_[piece]; }
  Index first_soliton() const { return size() - soliton_shifts_.rows(); }

  /// Takes the sources to the probes, less their value at infinity; 2n rows are in use.
  const Eigen::MatrixXd& kernel() const { return kernel_; }
  /// Null where the system is small enough to factor.
  const CompressedKernel* compressed() const { return compressed_.get(); }
  const Eigen::VectorXcd& nodes() const { return nodes_; }
  const Eigen::VectorXcd& masses() const { return masses_; }
  /// The adjoint solution over Ψ at each node: |Π (k² - a²)/(k² - b²)|^½, from their Wronskian.
  const Eigen::VectorXd& adjoint_scales() const { return adjoint_scales_; }
  /// About the largest change of q for each unit of a node's jump and of that jump's rate.
  const Eigen::VectorXd& influences() const { return influences_; }
  const Eigen::MatrixXd& tail_rows(std::size_t piece) const { return tail_rows_[piece]; }
  const Eigen::MatrixXd& earlier_rows(std::size_t piece) const { return earlier_rows_[piece]; }
  const std::vector<FreeEnd>& free_ends() const { return free_ends_; }
  /// Column j holds the change of log_jump at the contour's nodes when soliton j flips.
  const Eigen::MatrixXcd& contour_shifts() const { return contour_shifts_; }
  /// Column j holds the change of the other solitons' log E when soliton j flips.
  const Eigen::MatrixXd& soliton_shifts() const { return soliton_shifts_; }

  /// The complex row that takes the sources to Ψ₁(k) - 1, off the contour.
  Eigen::RowVectorXcd field_row(const Point& k) const;

 private:
  /// field_row in place. `own` is the node whose probe is k or -k, or -1.
  void fill_row(const Point& k, Index own, Complex* row, Complex* scratch) const;
  void build_kernel();
  void build_shifts();
  void build_adjoint_scales();
  void find_free_ends();

  Plan plan_;
  std::vector<std::unique_ptr<Basis>> bases_;
  std::vector<Index> offsets_;
  std::vector<Eigen::MatrixXd> tail_rows_, earlier_rows_;
  std::vector<FreeEnd> free_ends_;
  Eigen::VectorXcd nodes_, masses_;
  Eigen::VectorXd adjoint_scales_, influences_;
  Eigen::MatrixXd kernel_, soliton_shifts_;
  Eigen::MatrixXcd contour_shifts_;
  std::unique_ptr<CompressedKernel> compressed_;
};

inline bool is_gap(PieceKind kind) {
  return kind == PieceKind::kGap || kind == PieceKind::kGapPanel;
}

/// +1 where Ψ₁ jumps, and -1 where Ψ₂ does.
inline double side(PieceKind kind) {
  return kind == PieceKind::kLeftLens ? -1 : 1;
}

}  // namespace kdvrh::detail
