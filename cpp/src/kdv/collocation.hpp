// The part of the block collocation system that does not depend on (x, t).
//
// Node i has two real slots, 2i and 2i + 1. As a source they are the real and imaginary parts of
// the density; as a probe, those of the value of Ψ that the node's equation uses. A soliton is
// real, and uses the first slot when it is unflipped and the second when it is flipped.
//
// Two problems share the matrix: that of Ψ₁, and that of Y = ∂ₓΨ₁ - ipΨ₁, which has the same jumps
// and grows like -ik. A vector of slots holds one after the other, each padded.
#pragma once

#include <Eigen/Core>
#include <memory>
#include <vector>

#include "basis.hpp"
#include "linalg/compressed.hpp"
#include "plan.hpp"
#include "simd/kernels.hpp"
#include "support/buffer.hpp"

namespace kdvrh::detail {

/// An end of the radiation's contour that joins nothing, because what lay beyond was cut off.
struct FreeEnd {
  Index node, neighbour;  // the two nodes nearest to it
  double spacing;         // between them
  double length;          // of their piece
};

/// What the solver and its estimate need to know of a node's place.
struct Site {
  Complex k, mass;
  double weight;      // |mass| times the adjoint scale
  double wavenumber;  // |p|
  /// The adjoint solution over Ψ: |Π (k² - a²)/(k² - b²)|^½, from their Wronskian.
  double adjoint_scale;
  double faintest;  // a smaller jump is left out of the system
};

class Collocation {
 public:
  using Kernel = Eigen::Map<const Eigen::MatrixXd>;

  explicit Collocation(Plan plan);

  const Plan& plan() const { return plan_; }
  Index size() const { return offsets_.back(); }
  /// The padded number of slots of one problem.
  Index slots() const { return padded(2 * size()); }
  /// The first node of a piece.
  Index offset(std::size_t piece) const { return offsets_[piece]; }
  Index first_soliton() const { return size() - soliton_shifts_.rows(); }
  std::size_t bytes() const;

  /// Takes the sources to the probes, less their behaviour at infinity.
  Kernel kernel() const { return {kernel_.data(), padded_stride(slots()), 2 * size()}; }
  /// Adds a block of it, times two vectors of sources, to two of probes. It is there only for a
  /// system that may be iterated: one with radiation, or with a compressed kernel.
  void multiply_roughly(Range rows, Range columns, const float* sources, float* probes) const;
  /// Null where the kernel is small.
  const CompressedKernel* compressed() const { return compressed_.get(); }
  /// The probes of 1 and of -ik.
  const std::vector<double>& incident() const { return incident_; }
  const std::vector<Site>& sites() const { return sites_; }
  /// How much a residual in each slot changes q where |Ψ| is 1, with a column for each problem.
  const Eigen::ArrayX2d& influences() const { return influences_; }
  const Tails& tails(std::size_t piece) const { return tails_[piece]; }
  const std::vector<FreeEnd>& free_ends() const { return free_ends_; }
  /// Column j holds the change of log_jump at the contour's nodes when soliton j flips.
  const Eigen::MatrixXcd& contour_shifts() const { return contour_shifts_; }
  /// Column j holds the change of the other solitons' log E when soliton j flips.
  const Eigen::MatrixXd& soliton_shifts() const { return soliton_shifts_; }

  /// The complex row that takes the sources to Ψ₁(k) - 1, off the contour.
  std::vector<Complex> field_row(const Point& k) const;

 private:
  /// Writes field_row's real and imaginary parts. `own` is the node whose probe is ±k, or -1.
  void fill_row(const Point& k, Index own, double* re, double* im, double* scratch) const;
  void build_kernel();
  void build_shifts();
  void weigh_sites();
  void find_free_ends();

  Plan plan_;
  std::vector<std::unique_ptr<Basis>> bases_;
  std::vector<Index> offsets_;
  std::vector<Site> sites_;
  std::vector<Tails> tails_;
  std::vector<FreeEnd> free_ends_;
  std::vector<double> incident_;
  Eigen::ArrayX2d influences_;
  Buffer<double> kernel_;
  Buffer<float> rough_kernel_;
  Eigen::MatrixXd soliton_shifts_;
  Eigen::MatrixXcd contour_shifts_;
  std::unique_ptr<CompressedKernel> compressed_;
};

}  // namespace kdvrh::detail
