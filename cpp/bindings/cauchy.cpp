#include "kdvrh/cauchy.hpp"

#include <pybind11/complex.h>
#include <pybind11/eigen.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "bindings.hpp"
#include "gil.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::bindings {
namespace {

namespace py = pybind11;
using Rows = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::VectorXcd segment_transform(Complex start, Complex end, const Eigen::VectorXcd& values,
                                   const Eigen::VectorXcd& z) {
  const Segment segment(start, end, values.size());
  Eigen::VectorXcd result = Eigen::VectorXcd::Zero(z.size());
  Eigen::VectorXcd row(values.size());
  for (Index i = 0; i < z.size(); ++i) {
    segment.cauchy_row(z[i], row.data());
    for (Index j = 0; j < row.size(); ++j) result[i] += detail::times(row[j], values[j]);
  }
  return result;
}

// Row j of `series` is summed at the next counts[j] entries of s.
Eigen::ArrayXd chebyshev_sums(const Eigen::MatrixXd& series, const std::vector<Index>& counts,
                              const Eigen::ArrayXd& s) {
  using Block = Eigen::Array<double, 16, 1>;  // enough to hide the recurrence's latency
  const auto negative = [](Index count) { return count < 0; };
  if (static_cast<Index>(counts.size()) != series.rows() ||
      std::any_of(counts.begin(), counts.end(), negative) ||
      std::accumulate(counts.begin(), counts.end(), Index{0}) != s.size()) {
    throw std::invalid_argument("each series needs a count, and the counts must add up");
  }
  return without_gil([&](ReleasedGil&) {
    Eigen::ArrayXd sums(s.size());
    for (Index row = 0, first = 0; row < series.rows(); ++row) {
      for (const Index end = first + counts[row]; first < end;) {
        const Index size = std::min<Index>(Block::SizeAtCompileTime, end - first);
        Block twice = Block::Zero(), current = Block::Zero(), previous = Block::Zero();
        twice.head(size) = 2 * s.segment(first, size);
        for (Index j = series.cols() - 1; j >= 0; --j) {
          const Block next = (series(row, j) - previous) + twice * current;
          previous = current;
          current = next;
        }
        sums.segment(first, size) = (current - twice / 2 * previous).head(size);
        first += size;
      }
    }
    return sums;
  });
}

Rows gap_rows(const Gap& gap, const Eigen::VectorXd& anchors, const Eigen::VectorXcd& offsets) {
  if (anchors.size() != offsets.size()) throw std::invalid_argument("one anchor for each offset");
  Rows rows(anchors.size(), gap.size());
  for (Index i = 0; i < rows.rows(); ++i) gap.cauchy_row({anchors[i], offsets[i]}, &rows(i, 0));
  return rows;
}

template <Point (Gap::*Node)(Index) const>
std::pair<Eigen::VectorXd, Eigen::VectorXcd> gap_nodes(const Gap& gap) {
  std::pair<Eigen::VectorXd, Eigen::VectorXcd> nodes(gap.size(), gap.size());
  for (Index i = 0; i < gap.size(); ++i) {
    nodes.first[i] = (gap.*Node)(i).anchor;
    nodes.second[i] = (gap.*Node)(i).offset;
  }
  return nodes;
}

Eigen::VectorXd gap_weights(const Gap& gap) {
  return Eigen::VectorXd::NullaryExpr(gap.size(), [&](Index i) { return gap.weight(i); });
}

}  // namespace

void bind_cauchy(py::module_& module) {
  module.def("segment_transform", &segment_transform);
  module.def("chebyshev_sums", &chebyshev_sums);
  bind_class<Gap>(module, "Gap")
      .def(py::init<double, double, std::vector<double>>())
      .def_static("choose_poles", &Gap::choose_poles)
      .def("nodes", &gap_nodes<&Gap::node>)
      .def("dual_nodes", &gap_nodes<&Gap::dual_node>)
      .def("weights", &gap_weights)
      .def("rows", &gap_rows);
}

}  // namespace kdvrh::bindings
