// The geometry of a piece, behind one interface: where its nodes are and what its density induces.
#pragma once

#include <memory>

#include "kdvrh/cauchy.hpp"
#include "plan.hpp"

namespace kdvrh::detail {

class Basis {
 public:
  virtual ~Basis() = default;

  virtual Point node(Index i) const = 0;
  /// Where node i's equation is imposed.
  virtual Point probe(Index i) const { return node(i); }
  /// The Cauchy transform tends to Σ mass(i) u_i / k.
  virtual Complex mass(Index i) const = 0;
  virtual void cauchy_row(const Point& z, Complex* row) const = 0;
  /// The row for probe i, on a basis that lies along the real axis.
  virtual void probe_row(Index i, Complex* row) const = 0;
  /// Rows that take the density to the size of its last basis functions, in the units of mass.
  virtual Eigen::MatrixXd tail_rows() const = 0;
  /// The same for a few at four fifths of the last degree, if the basis is graded by degree.
  virtual Eigen::MatrixXd earlier_rows() const { return {}; }
};

std::unique_ptr<Basis> make_basis(const Piece& piece);

}  // namespace kdvrh::detail
