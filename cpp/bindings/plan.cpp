#include <pybind11/complex.h>
#include <pybind11/eigen.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "bindings.hpp"
#include "gil.hpp"
#include "kdv/batch.hpp"

namespace kdvrh::bindings {
namespace {

namespace py = pybind11;
using detail::Collocation;
using detail::Piece;
using Coordinates = Eigen::Ref<const Eigen::VectorXd>;

// Reads any object with the attributes of kdvrh.planning.plan.Piece.
Piece read_piece(const py::handle& object) {
  Piece piece;
  const auto read = [&](const char* name, auto& field) {
    field = object.attr(name).cast<std::decay_t<decltype(field)>>();
  };
  piece.kind = static_cast<detail::PieceKind>(object.attr("kind").cast<int>());
  read("anchor", piece.anchor);
  read("start", piece.start);
  read("end", piece.end);
  read("shape", piece.shape);
  read("p_common", piece.p_common);
  read("w_common", piece.w_common);
  read("log_jump", piece.log_jump);
  read("p", piece.p);
  read("w", piece.w);
  read("origin", piece.origin);
  read("noise", piece.noise);
  read("x_noise", piece.x_noise);
  read("t_noise", piece.t_noise);
  return piece;
}

std::unique_ptr<Collocation> prepare(const py::handle& object) {
  detail::Plan plan;
  for (const py::handle& piece : object.attr("pieces")) plan.pieces.push_back(read_piece(piece));
  plan.p_residue = object.attr("p_residue").cast<double>();
  plan.gap_trace = object.attr("gap_trace").cast<double>();
  plan.negligible = object.attr("negligible").cast<double>();
  plan.truncation = object.attr("truncation").cast<double>();
  return without_gil([&](ReleasedGil&) { return std::make_unique<Collocation>(std::move(plan)); });
}

// Rows of q, slope, error and floor.
py::array_t<double> execute(const std::vector<std::pair<const Collocation*, Index>>& systems,
                            const Coordinates& x, const Coordinates& t, int threads) {
  std::vector<detail::Share> shares;
  Index end = 0;
  for (const auto& [system, count] : systems) {
    if (system == nullptr || count < 0) throw std::invalid_argument("a share needs a plan");
    end += count;
    shares.push_back({system, end});
  }
  if (x.size() != end || t.size() != end || threads < 1) {
    throw std::invalid_argument("the shares must add up to the points, on at least one thread");
  }
  static_assert(sizeof(detail::PointResult) == 4 * sizeof(double));
  py::array_t<double> results({end, Index{4}});
  auto* out = reinterpret_cast<detail::PointResult*>(results.mutable_data());
  without_gil([&](ReleasedGil& gil) {
    return detail::execute(shares, x.data(), t.data(), out, threads,
                           [&] { return gil.interrupted(); });
  });
  return results;
}

// One solve, with what the planner needs to improve the plan.
auto probe(const Collocation& system, double x, double t) {
  return without_gil([&](ReleasedGil& gil) {
    detail::PointSolver solver(detail::best_kernels(), [&] { return gil.interrupted(); });
    const detail::PointResult result = solver.solve(system, x, t);
    return std::make_tuple(result.error, result.floor, solver.amplification(),
                           solver.piece_errors());
  });
}

// Ψ₁ and its x-derivative at the points anchor + offset, and which solitons were flipped for it.
auto field(const Collocation& system, double x, double t, double anchor,
           const Eigen::VectorXcd& offsets) {
  detail::PointSolver solver(detail::best_kernels());
  const double error = solver.solve(system, x, t).error;
  Eigen::VectorXcd values(offsets.size()), slopes(offsets.size());
  for (Index i = 0; i < values.size(); ++i) {
    const Eigen::VectorXcd row = system.field_row({anchor, offsets[i]}).transpose();
    values[i] = 1.0 + row.cwiseProduct(solver.sources()).sum();
    slopes[i] = row.cwiseProduct(solver.sources_x()).sum();
  }
  std::vector<bool> flipped;
  for (Index i = system.first_soliton(); i < system.size(); ++i) {
    flipped.push_back(solver.jumps().flipped(i - system.first_soliton()));
  }
  return std::make_tuple(values, slopes, flipped, error);
}

}  // namespace

void bind_plan(py::module_& module) {
  module.attr("MOST_NODES") = detail::kMostNodes;
  bind_class<Collocation>(module, "Collocation")
      .def(py::init(&prepare))
      .def("probe", &probe)
      .def("field", &field);
  module.def("execute", &execute);
}

}  // namespace kdvrh::bindings
