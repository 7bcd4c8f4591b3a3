// The loops under the planner: surveys, δ, sampling, refinement and slides.
#include <memory>
#include <stdexcept>
#include <tuple>

#include "arrays.hpp"
#include "bindings.hpp"
#include "gil.hpp"
#include "planning/lens.hpp"
#include "planning/slide.hpp"

namespace kdvrh::bindings {
namespace {

namespace py = pybind11;
using namespace detail;  // NOLINT(google-build-using-namespace)
using Pair = std::array<double, 2>;
using Triple = std::array<double, 3>;

// The pieces' maker, which keeps its problem alive.
struct Maker {
  std::shared_ptr<const PieceMaker> maker;
};

// Each column of `solitons` and of `gaps` holds the fields of one, in order. `radiation` is None or
// a kdvrh.planning.problem.RadiationData.
std::shared_ptr<Problem> make_problem(const Array<double>& solitons, const Array<double>& gaps,
                                      const std::shared_ptr<GapTransform>& transform,
                                      double p_residue, double amplitude,
                                      const py::object& radiation) {
  auto problem = std::make_shared<Problem>(Problem{{}, {}, transform, p_residue, amplitude});
  const auto s = solitons.unchecked<2>(), g = gaps.unchecked<2>();
  if (s.shape(0) != 5 || g.shape(0) != 10) throw std::invalid_argument("a field is missing");
  for (Index j = 0; j < s.shape(1); ++j)
    problem->solitons.push_back({s(0, j), s(1, j), s(2, j), s(3, j), s(4, j)});
  for (Index j = 0; j < g.shape(1); ++j) {
    problem->gaps.push_back(
        {g(0, j), g(1, j), g(2, j), g(3, j), g(4, j), g(5, j), g(6, j), g(7, j), g(8, j), g(9, j)});
  }
  if (radiation.is_none()) return problem;
  const auto number = [&](const char* name) { return radiation.attr(name).cast<double>(); };
  problem->radiation = {radiation.attr("source").cast<std::shared_ptr<Reflection>>(),
                        radiation.attr("envelope").cast<std::shared_ptr<Envelope>>(),
                        number("centre"),
                        number("width"),
                        number("extent"),
                        number("amplitude"),
                        number("uncentred"),
                        vector_of(radiation, "poles"),
                        vector_of(radiation, "obstacles"),
                        radiation.attr("passable").cast<Index>(),
                        radiation.attr("branches_at_zero").cast<bool>(),
                        number("threshold"),
                        side_of(radiation.attr("low_side").cast<int>()),
                        number("most_nodes")};
  return problem;
}

Array<Complex> exponents(const Problem& problem, double anchor, const Array<Complex>& offsets) {
  const Index n = offsets.size();
  Array<Complex> parts({Index{3}, n});
  for (Index i = 0; i < n; ++i) {
    const auto [p, w, fixed] = problem.exponent(anchor, offsets.data()[i]);
    parts.mutable_data()[i] = p;
    parts.mutable_data()[n + i] = w;
    parts.mutable_data()[2 * n + i] = fixed;
  }
  return parts;
}

// A step is its ends and its noise. `shield` is None or a kdvrh.planning.deformation.Shield.
Delta make_delta(const Problem& problem, int inner, const std::vector<Triple>& steps, Reals anchors,
                 const py::object& shield, double accuracy) {
  Factorization factorization{side_of(inner), {}, std::move(anchors), {}};
  for (const auto& [first, last, noise] : steps)
    factorization.steps.push_back({first, last, noise});
  if (!shield.is_none()) {
    Shield made{{},
                vector_of(shield, "flipped"),
                shield.attr("opaque_below").cast<double>(),
                shield.attr("overpass").cast<double>(),
                shield.attr("source").cast<std::shared_ptr<Reflection>>(),
                {}};
    for (const py::handle& each : shield.attr("bridges")) {
      const auto number = [&](const char* name) { return each.attr(name).cast<double>(); };
      const auto source = [&](const char* name) {
        return each.attr(name).cast<std::shared_ptr<Reflection>>();
      };
      made.bridges.push_back({number("first"), number("last"),
                              side_of(each.attr("side").cast<int>()), source("near"),
                              source("remainder"), number("noise")});
    }
    for (const py::handle& each : shield.attr("screens")) {
      const auto ends = each.attr("ends").cast<std::array<double, 4>>();
      const Screen& screen = made.screens.emplace_back(Screen{{ends[0], ends[1], 0},
                                                              {ends[2], ends[3], 0},
                                                              vector_of(each, "centres"),
                                                              vector_of(each, "widths"),
                                                              vector_of(each, "heights")});
      if (screen.widths.size() != screen.centres.size() ||
          screen.heights.size() != screen.centres.size()) {
        throw std::invalid_argument("each Gaussian needs a centre, a width and a height");
      }
    }
    factorization.shield = std::move(made);
  }
  return without_gil(
      [&](ReleasedGil&) { return Delta(problem, std::move(factorization), accuracy); });
}

// A segment is its ends and its nodes.
Maker make_maker(const std::shared_ptr<Problem>& problem, const Delta& delta,
                 const std::vector<const Lens*>& lenses, const std::vector<Triple>& segments,
                 std::vector<Reals> gap_cuts, double truncation) {
  Deformation deformation{delta.factorization(), {}, std::move(gap_cuts), 0, truncation};
  for (const Lens* lens : lenses) {
    if (lens == nullptr) throw std::invalid_argument("a lens is missing");
    deformation.strokes.insert(deformation.strokes.end(), lens->strokes.begin(),
                               lens->strokes.end());
    deformation.hidden += lens->hidden;
    deformation.truncation += lens->truncation;
    deformation.exhausted = deformation.exhausted || lens->exhausted;
  }
  for (const auto& [first, last, nodes] : segments)
    deformation.strokes.push_back({PieceKind::kRealSegment, first, last, nodes});
  std::sort(deformation.strokes.begin(), deformation.strokes.end(),
            [](const Stroke& a, const Stroke& b) { return a.start.real() < b.start.real(); });
  return without_gil([&](ReleasedGil&) {
    return Maker{{new PieceMaker(*problem, std::move(deformation), delta),
                  [problem](const PieceMaker* maker) { delete maker; }}};
  });
}

template <class Work>
auto interruptibly(const Work& work) {
  return without_gil([&](ReleasedGil& gil) {
    try {
      return work([&] { return gil.interrupted(); });
    } catch (const Abandoned&) {
      gil.rethrow();
      throw;
    }
  });
}

// The plan with enough nodes for values of Ψ itself, for which a gap needs twice as many.
std::shared_ptr<Prepared> refined(const Resolved& resolved, Index extra) {
  return without_gil([&](ReleasedGil&) {
    std::vector<Piece> pieces;
    for (Stretch stretch : resolved.stretches) {
      stretch.size += stretch.kind == PieceKind::kGap ? stretch.size + 1 : extra;
      pieces.push_back(resolved.maker->piece(stretch));
    }
    const double truncation = resolved.prepared->system.plan().truncation;
    return std::make_shared<Prepared>(resolved.maker->plan(std::move(pieces), 0, truncation));
  });
}

// The gaps alone, each with two more nodes than values to that relative accuracy need.
std::shared_ptr<Prepared> background_plan(const Problem& problem, double accuracy) {
  const PieceMaker maker(problem, Deformation(), accuracy);
  std::vector<Piece> pieces;
  pieces.reserve(problem.gaps.size());
  for (Index j = 0; j < length(problem.gaps); ++j) {
    pieces.push_back(maker.piece(
        {PieceKind::kGap, 0, 0, length(gap_poles(problem.gaps[j], accuracy, 2)) + 2, j}));
  }
  return std::make_shared<Prepared>(maker.plan(std::move(pieces), 0, 0));
}

void bind_geometry(py::module_& module) {
  bind_class<Problem, std::shared_ptr<Problem>>(module, "Problem")
      .def(py::init(&make_problem))
      .def("exponents", &exponents)
      .def("slopes", &Problem::slopes)
      .def("front", &Problem::front)
      .def("stationary_point", &Problem::stationary_point)
      .def("reach", [](const Problem& problem) { return reach(problem.radiation); })
      .def("background_plan", &background_plan);
  bind_class<Corners>(module, "Corners")
      .def_readonly("x", &Corners::x)
      .def_readonly("t", &Corners::t);
  bind_class<Cell>(module, "Cell")
      .def_readonly("zoom", &Cell::zoom)
      .def_readonly("end_time", &Cell::end_time)
      .def_readonly("first_time", &Cell::first_time)
      .def_readonly("last_time", &Cell::last_time)
      .def_readonly("low", &Cell::low)
      .def_readonly("high", &Cell::high)
      .def_property_readonly("early", &Cell::early)
      .def_property_readonly("key",
                             [](const Cell& cell) { return py::tuple(py::cast(cell.key(0))); })
      .def("part", [](const Cell& cell, double parts, double share) {
        return Division{parts, 1, {}, true, nullptr}.part(
            cell, cell.low + share * (cell.high - cell.low), 0);
      });
  bind_class<Tiling>(module, "Tiling")
      .def(py::init<const Problem&, double>())
      .def("corners", &Tiling::corners);
  bind_class<Delta>(module, "Delta").def(py::init(&make_delta));
  bind_class<Lens>(module, "Lens")
      .def(py::init([](const Problem& problem, const Corners& tile, int side, double accuracy,
                       Pair start, Pair end, const Delta* shielded) {
        return without_gil([&](ReleasedGil&) {
          return lay_lens(problem, tile, side_of(side), accuracy, {start[0], start[1]},
                          {end[0], end[1]}, shielded);
        });
      }))
      .def_static("through",
                  [](int side, const Array<Complex>& corners, double density) {
                    return trace_lens(side_of(side), to_vector(corners), density);
                  })
      .def_property_readonly("side", [](const Lens& lens) { return static_cast<int>(lens.side); })
      .def_property_readonly("strokes",
                             [](const Lens& lens) {
                               std::vector<std::array<Complex, 2>> ends;
                               ends.reserve(lens.strokes.size());
                               for (const Stroke& stroke : lens.strokes)
                                 ends.push_back({stroke.start, stroke.end});
                               return ends;
                             })
      .def_property_readonly("nodes",
                             [](const Lens& lens) {
                               double nodes = 0;
                               for (const Stroke& stroke : lens.strokes) nodes += stroke.nodes;
                               return nodes;
                             })
      .def_readonly("position", &Lens::position)
      .def_readonly("height", &Lens::height)
      .def_readonly("hidden", &Lens::hidden)
      .def_readonly("exhausted", &Lens::exhausted);
}

}  // namespace

void bind_planning(py::module_& module) {
  bind_geometry(module);
  module.attr("MOST_CONTOUR_NODES") = kMostContourNodes;
  module.attr("NEGLIGIBLE_SHARE") = kNegligibleShare;
  module.attr("HOPELESS") = kHopeless;
  module.attr("SLIDE_MEMBERS") = Slide::kMembers;
  module.def("tile_probes", &tile_probes);
  bind_class<Maker>(module, "PieceMaker")
      .def(py::init(&make_maker))
      .def("log_scalar",
           [](const Maker& self, const Array<Complex>& k) {
             return to_array(self.maker->log_scalar(0, to_vector(k)));
           })
      .def("slow_jump",
           [](const Maker& self, int side, const Array<Complex>& k) {
             return column(self.maker->slow_jump(side_of(side), 0, to_vector(k)),
                           &JumpValue::log_jump);
           })
      .def("chi", [](const Maker& self, double k) { return self.maker->delta().chi(0, k); })
      .def("resolve", [](const Maker& self, const std::optional<Corners>& tile,
                         const Probes& probes, double accuracy, double goal, double rival) {
        return interruptibly([&](const StopRequest& stop) {
          return resolve(self.maker, tile, probes, accuracy, goal, rival, stop);
        });
      });
  bind_class<Resolved>(module, "Resolved")
      .def_readonly("prepared", &Resolved::prepared)
      .def_readonly("error", &Resolved::error)
      .def_readonly("floor", &Resolved::floor)
      .def_readonly("amplification", &Resolved::amplification)
      .def("refined", &refined);
  bind_class<Slide, std::shared_ptr<Slide>>(module, "Slide")
      .def_static("make",
                  [](const std::shared_ptr<Problem>& problem, const Tiling& tiling,
                     const Cell& cell, const Resolved& model, const Cell& own, double truncation) {
                    return without_gil([&](ReleasedGil&) {
                      return Slide::make(problem, tiling, cell, model, own, truncation);
                    });
                  })
      .def("prepare", &Slide::prepare);
}

}  // namespace kdvrh::bindings
