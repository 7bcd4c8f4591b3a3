// The collocation system for one mesh.
//
// With u = Φ⁺ - Φ⁻, each node gives u = Φ⁻ (G - I). Each pole, whose matrix is a product
// column · row, has the residue strength · row, and gives strength = (regular part of Φ) · column.
// The rows of Φ share the matrix.
//
// There are more equations than unknowns, and pivoting picks among them. At each junction the
// densities must balance, or Φ would have a logarithm there; without that, corners can be unstable.
// The nodes can also give a singular system for a sound problem, such as the jump
// [[z, 1], [0, 1/z]] on a circle, so an oversampled system has equations at the spare places too.
#pragma once

#include <functional>
#include <vector>

#include "rhp/mesh.hpp"

namespace kdvrh::rhp::detail {

struct Pole {
  Complex point;
  std::array<Complex, 2> column, row;  // the row's largest entry is 1
  /// The distance to the nearest other feature. A strength is stored divided by it, so that all
  /// unknowns have the units of Φ.
  double clearance;
};

/// One row of Φ as the system sees it.
struct RowState {
  /// The densities at the nodes, then the poles' strengths.
  Eigen::VectorXcd unknowns;
  /// What is left over in each equation.
  Eigen::VectorXcd residual;
  /// The rounding error of each unknown's own equation.
  Eigen::VectorXd rounding;
  /// By panel: the failure of the jump condition between the nodes, beyond rounding.
  std::vector<double> defects;
  /// The largest entry of Φ: by panel, and anywhere on the contour or at infinity.
  std::vector<double> sizes;
  double scale = 0;
};

class System {
 public:
  /// Assembles and factors. The mesh and the poles must outlive it.
  System(const Mesh& mesh, const std::vector<Pole>& poles, bool oversampled,
         const std::function<void()>& poll);

  Index size() const { return size_; }
  /// For each equation, the unknown that it belongs to or lies next to.
  const std::vector<Index>& owners() const { return owners_; }
  /// Where the unknowns of one column of Φ on a panel start, if that column is active.
  Index first(std::size_t panel, int column) const { return first_[panel][column]; }
  Index first_pole() const { return size_ - static_cast<Index>(poles_.size()); }

  RowState solve_row(const std::array<Complex, 2>& at_infinity) const;
  /// The change in the unknowns that this change in the equations makes.
  Eigen::VectorXcd respond(const Eigen::VectorXcd& load) const;

 private:
  void place_sites(bool oversampled);
  void place_balances();
  void tabulate(const std::function<void()>& poll);
  void assemble();
  void store(Index equation, double weight, const std::vector<Complex>& row);
  RowState examine(const std::array<Complex, 2>& at_infinity, Eigen::VectorXcd unknowns) const;

  /// A run of unknowns that adds to one column of Φ, through a run of basis functions.
  struct Source {
    Index unknown, basis, count;
    int column;
    Complex factor;
  };

  /// A place of a panel at which the jump condition is imposed or only tested.
  struct Site {
    std::size_t panel;
    Index place, node;                  // node is the place itself, or the one before a spare place
    std::array<Index, 2> equations;     // by column; negative if there is none
    std::vector<double> interpolation;  // for a spare place
    std::vector<Complex> basis;         // the mean value there of each basis function
  };

  /// At a junction, the densities of one column that leave add up to those that arrive.
  struct Balance {
    Index equation;
    std::vector<std::pair<Index, double>> terms;  // an unknown and its weight
  };

  const Mesh& mesh_;
  const std::vector<Pole>& poles_;
  Index size_ = 0, basis_size_ = 0, stride_ = 0;
  std::vector<std::array<Index, 2>> first_;
  std::vector<Source> sources_;
  std::vector<Site> sites_;
  std::vector<Balance> balances_;
  std::vector<std::vector<Complex>> at_poles_;  // the regular part of each basis function
  std::vector<Index> owners_;
  std::vector<double> factors_;  // the system as a real one of twice the size
  std::vector<double> row_scales_;
  std::vector<int> pivots_;
};

}  // namespace kdvrh::rhp::detail
