// The kernel's columns for the radiation's contour, without the room that a large matrix would
// take.
//
// Seen from afar a node is a simple pole, whose entries cost less to compute than to read. Only the
// rows whose points are near a piece are stored.
#pragma once

#include <memory>
#include <vector>

#include "basis.hpp"
#include "linalg/range.hpp"

namespace kdvrh::detail {

class PoleColumns {
 public:
  /// For the pieces that hold the first `slots` columns. Their bases must outlive it.
  PoleColumns(const Plan& plan, const std::vector<std::unique_ptr<Basis>>& bases, Index slots);

  /// Takes the next node's two rows. If they are `plain`, they are the parts of Ψ₁ at z.
  void add_rows(const Point& z, bool plain, const double* first, const double* second);

  // The ranges begin and end with whole nodes.
  void row(Index slot, Range columns, double* entries) const;
  void column(Index slot, Range rows, double* entries) const;
  std::size_t bytes() const;

 private:
  struct Pole {
    Point place;
    Complex mass;
    std::size_t piece;
  };
  struct Part {
    const Basis* basis;
    double side;
    Range columns;
    std::vector<Index> near = {};      // the nodes whose rows are stored, ascending
    std::vector<double> entries = {};  // of those rows, end to end
  };

  std::vector<Pole> poles_;
  std::vector<Part> parts_;
  std::vector<Point> targets_;
};

}  // namespace kdvrh::detail
