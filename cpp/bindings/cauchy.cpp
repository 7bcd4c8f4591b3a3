#include "kdvrh/cauchy.hpp"

#include <pybind11/complex.h>
#include <pybind11/eigen.h>
#include <pybind11/stl.h>

#include <stdexcept>

#include "bindings.hpp"

namespace kdvrh::bindings {
namespace {

namespace py = pybind11;
using Rows = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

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
  bind_class<Gap>(module, "Gap")
      .def(py::init<double, double, std::vector<double>>())
      .def_static("choose_poles", &Gap::choose_poles)
      .def("nodes", &gap_nodes<&Gap::node>)
      .def("dual_nodes", &gap_nodes<&Gap::dual_node>)
      .def("weights", &gap_weights)
      .def("rows", &gap_rows);
}

}  // namespace kdvrh::bindings
