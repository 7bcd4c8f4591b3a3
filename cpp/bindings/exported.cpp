#include "kdvrh/exported.hpp"

#include <pybind11/stl.h>

#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "bindings.hpp"
#include "gil.hpp"

namespace kdvrh::bindings {
namespace {

namespace py = pybind11;

ExportedSolution load(const std::string& bytes) {
  std::istringstream stream(bytes);
  return ExportedSolution(stream);
}

// Pairs of q and its error.
auto evaluate(const ExportedSolution& solution, const std::vector<double>& x,
              const std::vector<double>& t, int threads) {
  return without_gil([&](ReleasedGil&) {
    std::vector<std::pair<double, double>> pairs;
    for (const Evaluation& value : solution.evaluate(x, t, threads)) {
      pairs.emplace_back(value.q, value.error);
    }
    return pairs;
  });
}

}  // namespace

void bind_exported(py::module_& module) {
  bind_class<ExportedSolution>(module, "ExportedSolution")
      .def(py::init(&load))
      .def("derivative", &ExportedSolution::derivative)
      .def("tolerance", &ExportedSolution::tolerance)
      .def("evaluate", &evaluate);
}

}  // namespace kdvrh::bindings
