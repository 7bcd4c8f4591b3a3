// The geometry of a piece, behind one interface: where its nodes are and what its density induces.
#pragma once

#include <memory>
#include <vector>

#include "kdvrh/cauchy.hpp"
#include "plan.hpp"

namespace kdvrh::detail {

inline Point negated(const Point& k) {
  return {-k.anchor, -k.offset};
}

inline Point mirrored(const Point& k) {
  return {-k.anchor, -std::conj(k.offset)};
}

/// Rows, end to end, that take a density to the sizes of some basis functions, in units of mass.
struct Tails {
  std::vector<double> last;
  /// For a few at four fifths of the last degree, if the basis is graded by degree.
  std::vector<double> earlier;
};

class Basis {
 public:
  virtual ~Basis() = default;

  virtual Point node(Index i) const = 0;
  /// Where node i's equation is imposed.
  virtual Point probe(Index i) const { return node(i); }
  /// The Cauchy transform tends to Σ mass(i) u_i / k.
  virtual Complex mass(Index i) const = 0;
  /// Writes the row for z, and may pad it. `scratch` has room for a complex row.
  virtual void cauchy_row(const Point& z, double* re, double* im, Complex* scratch) const;
  /// Whether that row is mass(i)/(z - node(i)).
  virtual bool is_far(const Point& /*z*/) const { return false; }
  virtual void exact_row(const Point& z, Complex* row) const = 0;
  /// The row for probe i, on a piece that lies along the real axis.
  virtual void probe_row(Index i, Complex* row) const { exact_row(probe(i), row); }
  virtual Tails tails() const = 0;

  void split(const Complex* row, double* re, double* im) const;

 protected:
  explicit Basis(Index size) : size_(size) {}

  Index size_;
};

std::unique_ptr<Basis> make_basis(const Piece& piece);
/// One for each piece.
std::vector<std::unique_ptr<Basis>> make_bases(const Plan& plan);

}  // namespace kdvrh::detail
