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
#include "kernel.hpp"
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
  double radius, size;  // their moduli
  double weight;        // |mass| times the adjoint scale
  double wavenumber;    // |p|
  /// The adjoint solution over Ψ: |Π (k² - a²)/(k² - b²)|^½, from their Wronskian.
  double adjoint_scale;
  double faintest;  // a smaller jump is left out of the system
};

class Collocation {
 public:
  explicit Collocation(Plan plan);

  const Plan& plan() const { return plan_; }
  Index size() const { return offsets_.back(); }
  /// The padded number of slots of one problem.
  Index slots() const { return kernel_.rows(); }
  /// The first node of a piece.
  Index offset(std::size_t piece) const { return offsets_[piece]; }
  Index first_soliton() const { return size() - soliton_shifts_.rows(); }
  std::size_t bytes() const;

  /// Takes the sources to the probes, less their behaviour at infinity.
  const Kernel& kernel() const { return kernel_; }
  /// The probes of 1 and of -ik.
  const std::vector<double>& incident() const { return incident_; }
  const std::vector<Site>& sites() const { return sites_; }
  /// Takes the sources of Ψ's problem to n₁, where Ψ₁ = 1 + i n₁/k + ….
  const std::vector<double>& moments() const { return moments_; }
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
  std::vector<double> incident_, moments_;
  Kernel kernel_;
  Eigen::MatrixXd soliton_shifts_;
  Eigen::MatrixXcd contour_shifts_;
};

}  // namespace kdvrh::detail
