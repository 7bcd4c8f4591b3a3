// The engine, over tiles that a planner in Python divides and plans.
#include <array>
#include <memory>
#include <optional>
#include <stdexcept>
#include <tuple>

#include "arrays.hpp"
#include "bindings.hpp"
#include "exported/writer.hpp"
#include "gil.hpp"
#include "kdv/point_solver.hpp"
#include "planning/planned_atlas.hpp"
#include "planning/slide.hpp"

namespace kdvrh::bindings {
namespace {

namespace py = pybind11;
using namespace detail;  // NOLINT(google-build-using-namespace)

// Calls a kdvrh.planning.Planner.
class PythonPlanner final : public Planner {
 public:
  explicit PythonPlanner(const py::handle& planner)
      : divide_(planner.attr("divide")), plan_(planner.attr("plan")) {}

  Division divide(const Cell& cell) override {
    return with_gil([&] {
      const py::object parts = call_back(divide_, py::make_tuple(cell));
      return Division{parts.attr("parts").cast<double>(), parts.attr("time_parts").cast<double>(),
                      parts.attr("cuts").cast<Reals>(), parts.attr("final").cast<bool>(),
                      parts.attr("slide").cast<std::shared_ptr<Slide>>()};
    });
  }
  std::shared_ptr<const Prepared> plan(const Cell& tile) override {
    return with_gil(
        [&] { return call_back(plan_, py::make_tuple(tile)).cast<std::shared_ptr<Prepared>>(); });
  }

 private:
  py::function divide_, plan_;
};

// A solve that is too long to keep the GIL counts as not ready.
class QuickAtlas final : public PlannedAtlas {
 public:
  explicit QuickAtlas(PlanStore& store) : PlannedAtlas(store, nullptr) {}

  std::shared_ptr<const Prepared> prepare(int tile, bool keep) override {
    constexpr Index kMostNodesWithGil = 250;
    std::shared_ptr<const Prepared> plan = PlannedAtlas::prepare(tile, keep);
    if (plan->system.size() > kMostNodesWithGil) throw NotPlanned();
    return plan;
  }
};

struct Engine {
  Engine(const std::optional<Tiling>& tiling, std::size_t cache_bytes, double level,
         double data_error, double retry_above)
      : store(tiling, cache_bytes), setting{level, data_error, retry_above} {}

  PlanStore store;
  Setting setting;
};

py::tuple evaluate_points(Engine& engine, const py::handle& planner, const Array<double>& x,
                          const Array<double>& t, double velocity, int threads,
                          const std::optional<py::function>& report, const Derivative& derivative) {
  if (x.size() != t.size()) throw std::invalid_argument("each x needs its t");
  Array<double> q(x.size()), error(x.size());
  double *values = q.mutable_data(), *errors = error.mutable_data();
  std::atomic<Index> done = 0;
  const Points points{x.data(), t.data(), x.size(), velocity, report ? &done : nullptr, derivative};
  PythonPlanner source(planner);
  without_gil([&](ReleasedGil& gil) {
    PlannedAtlas atlas(engine.store, &source);
    Index told = 0;
    const std::function<void()> tell = [&] {
      const Index more = done - told;
      told += more;
      if (more > 0) call_back(*report, py::make_tuple(more));
    };
    const bool whole = evaluate(atlas, engine.setting, points, values, errors, threads,
                                [&] { return gil.interrupted(tell); });
    if (whole && report) with_gil(tell);
    return whole;
  });
  return py::make_tuple(q, error);
}

// q and its error, or None if that would need planning or is not a finite point.
py::object evaluate_point(Engine& engine, double x, double t, double velocity,
                          const Derivative& derivative) {
  if (!std::isfinite(x) || !std::isfinite(t)) return py::none();
  try {
    QuickAtlas atlas(engine.store);
    const Value value = evaluate(atlas, engine.setting, x, t, velocity, derivative);
    return py::make_tuple(value.q, value.error);
  } catch (const NotPlanned&) {
    return py::none();
  }
}

// The scaled derivative, from rows of the Taylor coefficients of q in x times the wavenumber.
Array<double> from_series(const Derivative& derivative, const Array<double>& rows) {
  const Index terms = derivative.depth() + 1;
  if (rows.ndim() != 2 || rows.shape(1) != terms)
    throw std::invalid_argument("each row needs one more term than the derivative's depth");
  const double unit = 1 / derivative.wavenumber();
  Array<double> values(rows.shape(0));
  std::vector<double> series(terms);
  for (Index row = 0; row < values.size(); ++row) {
    for (Index i = 0; i < terms; ++i) series[i] = rows.at(row, i) * unit * unit;
    derivative.convert_row(series.data(), terms, unit);
    values.mutable_at(row) = series[0] / (unit * unit);
  }
  return values;
}

// Rows of q, its slope, its error, the floor of that, and the amplification.
Array<double> solve_each(const Prepared& plan, const Array<double>& x, const Array<double>& t) {
  if (x.size() != t.size()) throw std::invalid_argument("each x needs its t");
  static_assert(sizeof(PointResult) == 5 * sizeof(double));
  Array<double> rows({x.size(), Index{5}});
  auto* results = reinterpret_cast<PointResult*>(rows.mutable_data());
  const Points points{x.data(), t.data(), x.size()};
  without_gil([&](ReleasedGil& gil) {
    PointSolver solver;
    const StopRequest stop = [&] { return gil.interrupted(); };
    for (Index i = 0; i < points.count && !stop(); ++i)
      results[i] = solver.solve(plan.system, points.x[i], points.t[i], stop);
    return true;
  });
  return rows;
}

// PointSolver::field at anchor + offsets, which solitons were flipped for it, and q's error.
py::tuple field(const Prepared& plan, double x, double t, double anchor,
                const Array<Complex>& offsets) {
  PointSolver solver;
  const double error = solver.solve(plan.system, x, t).error;
  Complexes values(offsets.size()), slopes(offsets.size());
  for (Index i = 0; i < offsets.size(); ++i)
    std::tie(values[i], slopes[i]) = solver.field({anchor, offsets.data()[i]});
  const Index solitons = plan.system.size() - plan.system.first_soliton();
  std::vector<bool> flipped(solitons);
  for (Index i = 0; i < solitons; ++i) flipped[i] = solver.jumps().flipped(i);
  return py::make_tuple(to_array(values), to_array(slopes), flipped, error);
}

// For each piece its kind, its anchor, its nodes, and its two ends or the solitons' poles.
py::list pieces(const Prepared& plan) {
  py::list found;
  for (const Piece& piece : plan.system.plan().pieces) {
    Complexes points{piece.anchor + piece.start, piece.anchor + piece.end};
    if (piece.kind == PieceKind::kSolitons) points.clear();
    for (const double kappa : piece.kappa) points.emplace_back(0, kappa);
    found.append(
        py::make_tuple(static_cast<int>(piece.kind), piece.anchor, piece.size(), to_array(points)));
  }
  return found;
}

std::vector<std::shared_ptr<Prepared>> kept_plans(Engine& engine) {
  std::vector<std::shared_ptr<Prepared>> plans;
  for (const auto& [key, value] : engine.store.cache.contents()) {
    if (Cell::kept_under(key) != PlanStore::kPlan) continue;
    plans.push_back(
        std::const_pointer_cast<Prepared>(std::static_pointer_cast<const Prepared>(value)));
  }
  return plans;
}

}  // namespace

void bind_engine(py::module_& module) {
  module.attr("ZOOMS") = PlanStore::kZooms;
  module.attr("ILL_CONDITIONED") = kIllConditioned;
  bind_class<Prepared, std::shared_ptr<Prepared>>(module, "Plan")
      .def_property_readonly("size", [](const Prepared& plan) { return plan.system.size(); })
      .def_property_readonly("truncation",
                             [](const Prepared& plan) { return plan.system.plan().truncation; })
      .def_readonly("exhausted", &Prepared::exhausted)
      .def_readonly("ill_conditioned", &Prepared::ill_conditioned)
      .def("pieces", &pieces)
      .def("solve", &solve_each)
      .def("field", &field)
      .def("encode",
           [](const Prepared& plan) { return py::bytes(encode_plan(plan.system.plan())); });
  bind_class<Derivative>(module, "Derivative")
      .def(py::init([](int dx, int dt, const std::array<double, 3>& band, double speed) {
        return Derivative(dx, dt, {band[0], band[1], band[2]}, speed);
      }))
      .def_property_readonly("depth", &Derivative::depth)
      .def_property_readonly("wavenumber", &Derivative::wavenumber)
      .def_property_readonly("scale", &Derivative::scale)
      .def("from_series", &from_series);
  bind_class<Engine>(module, "Engine")
      .def(py::init<const std::optional<Tiling>&, std::size_t, double, double, double>())
      .def("evaluate", &evaluate_points)
      .def("point", [](Engine& engine, double x, double t,
                       double velocity) { return evaluate_point(engine, x, t, velocity, {}); })
      .def("derivative_at", &evaluate_point)
      .def("locate",
           [](Engine& engine, const py::handle& planner, double x, double t, int zoom) {
             PythonPlanner source(planner);
             PlannedAtlas atlas(engine.store, &source);
             return Cell(atlas.cell(atlas.locate(x, t, zoom)));
           })
      .def(
          "plan_at",
          [](Engine& engine, const py::handle& planner, double x, double t, int zoom) {
            PythonPlanner source(planner);
            PlannedAtlas atlas(engine.store, &source);
            return std::const_pointer_cast<Prepared>(atlas.prepare(atlas.locate(x, t, zoom), true));
          })
      .def("kept_plans", &kept_plans);
}

}  // namespace kdvrh::bindings
