#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <stdexcept>

#include "bindings.hpp"
#include "gil.hpp"
#include "rhp/representation.hpp"
#include "rhp/solve.hpp"

namespace kdvrh::bindings {
namespace {

namespace py = pybind11;
using Array = py::array_t<Complex, py::array::c_style | py::array::forcecast>;
using rhp::Curve;
using rhp::Solution;
using rhp::detail::Shape;
using rhp::detail::Status;

rhp::Value to_value(const Array& array) {
  if (array.size() != 2 && array.size() != 4) throw std::invalid_argument("one row or two");
  rhp::Value value(array.size() / 2, 2);
  for (Index i = 0; i < array.size(); ++i) value(i / 2, i % 2) = array.data()[i];
  return value;
}

Complex* write(const rhp::Value& value, Complex* out) {
  for (Index i = 0; i < value.size(); ++i) *out++ = value(i / 2, i % 2);
  return out;
}

Array to_array(const rhp::Value& value) {
  Array array({value.rows(), Index{2}});
  write(value, array.mutable_data());
  return array;
}

std::vector<rhp::Matrix> to_matrices(const Array& array, std::size_t count) {
  if (array.size() != 4 * static_cast<Index>(count)) throw std::invalid_argument("2×2 matrices");
  std::vector<rhp::Matrix> matrices(count);
  for (Index i = 0; i < array.size(); ++i) matrices[i / 4](i / 2 % 2, i % 2) = array.data()[i];
  return matrices;
}

Solution solve(const std::vector<Curve>& curves, const py::function& sample, const Array& poles,
               const Array& matrices, const Array& at_infinity, double tol, Index max_unknowns) {
  rhp::Problem problem{{}, {}, to_value(at_infinity)};
  for (const Curve& curve : curves) problem.pieces.push_back({curve, nullptr});
  for (const rhp::Matrix& matrix : to_matrices(matrices, poles.size())) {
    problem.residues.push_back({poles.data()[problem.residues.size()], matrix});
  }
  return without_gil([&](ReleasedGil& gil) {
    const auto sampler = [&](std::size_t piece, const std::vector<Complex>& points) {
      return with_gil([&] {
        // NumPy's own copy would release the GIL.
        Array z(static_cast<py::ssize_t>(points.size()));
        std::copy(points.begin(), points.end(), z.mutable_data());
        return to_matrices(call_back(sample, py::make_tuple(piece, z)).cast<Array>(),
                           points.size());
      });
    };
    return rhp::detail::solve(problem, sampler, {tol, max_unknowns, [&] { gil.poll(); }});
  });
}

// The result has the shape (points, sides, rows, 2).
Array evaluate(const Solution& solution, const Array& z, bool both_sides) {
  const Index rows = solution.coefficient(0).rows();
  Array result({static_cast<Index>(z.size()), Index{both_sides ? 2 : 1}, rows, Index{2}});
  Complex* out = result.mutable_data();
  const Complex* points = z.data();
  const Index count = z.size();
  without_gil([&](ReleasedGil& gil) {
    for (Index i = 0; i < count; ++i) {
      gil.poll();
      if (both_sides) {
        const auto [left, right] = solution.boundary_values(points[i]);
        out = write(right, write(left, out));
      } else {
        out = write(solution(points[i]), out);
      }
    }
    return out;
  });
  return result;
}

// The points of a curve at these parameters, and the unit tangents there.
std::pair<Array, Array> frames(const Shape& shape, const std::vector<double>& parameters) {
  const auto count = static_cast<py::ssize_t>(parameters.size());
  std::pair<Array, Array> result{Array(count), Array(count)};
  for (py::ssize_t i = 0; i < count; ++i) {
    const Complex velocity = shape.sense() * shape.velocity(parameters[i]);
    result.first.mutable_data()[i] = shape.at(parameters[i]);
    result.second.mutable_data()[i] = velocity / std::abs(velocity);
  }
  return result;
}

// At fractions of the way along a curve; on an endless ray they are spread over all distances.
std::pair<Array, Array> trace(const Curve& curve, std::vector<double> fractions) {
  const Shape& shape = curve.shape();
  const double span = shape.last - shape.first;
  for (double& f : fractions) f = std::isinf(span) ? f / (1 - f) : shape.first + f * span;
  return frames(shape, fractions);
}

// Nearest to each z, for z close to the curve.
std::pair<Array, Array> project(const Curve& curve, const Array& z) {
  std::vector<double> parameters(z.size());
  for (py::ssize_t i = 0; i < z.size(); ++i) parameters[i] = curve.shape().nearest(z.data()[i]);
  return frames(curve.shape(), parameters);
}

py::tuple pack(const Shape& shape) {
  return py::make_tuple(static_cast<int>(shape.form), shape.origin, shape.forward, shape.backward,
                        shape.first, shape.last);
}

Shape unpack(const py::tuple& state) {
  return {static_cast<rhp::detail::Form>(state[0].cast<int>()),
          state[1].cast<Complex>(),
          state[2].cast<Complex>(),
          state[3].cast<Complex>(),
          state[4].cast<double>(),
          state[5].cast<double>()};
}

py::tuple get_state(const Solution& solution) {
  const rhp::detail::Representation& data = solution.representation();
  py::list shapes, densities, polar_parts;
  for (const Shape& shape : data.shapes) shapes.append(pack(shape));
  for (const auto& [panel, values, error] : data.densities) {
    const rhp::detail::Stretch& stretch = panel.stretch();
    densities.append(py::make_tuple(stretch.piece, pack(stretch.shape), stretch.start, stretch.end,
                                    Array(values.size(), values.data()), error));
  }
  for (const auto& [pole, residue] : data.polar_parts) {
    polar_parts.append(py::make_tuple(pole, Array(residue.size(), residue.data())));
  }
  return py::make_tuple(shapes, to_array(data.at_infinity), densities, polar_parts, data.error,
                        data.warning, static_cast<int>(data.status));
}

Solution set_state(const py::tuple& state) {
  auto data = std::make_shared<rhp::detail::Representation>();
  for (const py::handle shape : state[0]) data->shapes.push_back(unpack(shape.cast<py::tuple>()));
  data->at_infinity = to_value(state[1].cast<Array>());
  const Index entries = data->at_infinity.size() * (1 + rhp::detail::kTrials);
  const auto fill = [](auto target, const Array& flat) {
    if (target.size() != flat.size()) throw std::invalid_argument("the pickle is damaged");
    std::copy_n(flat.data(), flat.size(), target.data());
    return target;
  };
  for (const py::handle item : state[2]) {
    const auto fields = item.cast<py::tuple>();
    const auto flat = fields[4].cast<Array>();
    const rhp::detail::Panel panel({fields[0].cast<std::size_t>(), unpack(fields[1]),
                                    fields[2].cast<Complex>(), fields[3].cast<Complex>()},
                                   flat.size() / entries);
    data->densities.push_back(
        {panel, fill(Eigen::MatrixXcd(panel.size(), entries), flat), fields[5].cast<double>()});
  }
  for (const py::handle item : state[3]) {
    const auto fields = item.cast<py::tuple>();
    data->polar_parts.push_back(
        {fields[0].cast<Complex>(), fill(Eigen::VectorXcd(entries), fields[1].cast<Array>())});
  }
  data->error = state[4].cast<double>();
  data->warning = state[5].cast<std::string>();
  // Pickles from version 0.1.0 have no status.
  if (state.size() > 6) {
    data->status = static_cast<Status>(state[6].cast<int>());
  } else if (!data->warning.empty()) {
    data->status = Status::kUnrecorded;
  }
  return Solution(data);
}

}  // namespace

void bind_rhp(py::module_& module) {
  bind_class<Curve>(module, "Curve")
      .def_static("segment", &Curve::segment)
      .def_static("ray", &Curve::ray)
      .def_static("arc", &Curve::arc)
      .def_static("ellipse", &Curve::ellipse)
      .def("reversed", &Curve::reversed)
      .def("trace", &trace)
      .def("project", &project);
  bind_class<Solution>(module, "RhpSolution")
      .def("evaluate", &evaluate)
      .def("coefficient",
           [](const Solution& self, int order) { return to_array(self.coefficient(order)); })
      .def("coefficient_error", &Solution::coefficient_error)
      .def("error", &Solution::error)
      .def("warning", &Solution::warning)
      .def("status",
           [](const Solution& self) { return static_cast<int>(self.representation().status); })
      .def("points", &Solution::points)
      .def(py::pickle(&get_state, &set_state));
  module.def("solve_rhp", &solve);
}

}  // namespace kdvrh::bindings
