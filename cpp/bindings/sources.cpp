// The Jost solutions' steps, and the kinds of reflection coefficient.
#include <memory>
#include <stdexcept>

#include "arrays.hpp"
#include "bindings.hpp"
#include "gil.hpp"
#include "planning/bloch_scattered.hpp"
#include "planning/continued.hpp"
#include "planning/remainder.hpp"
#include "planning/step_scattered.hpp"
#include "planning/tabulated.hpp"

namespace kdvrh::bindings {
namespace {

namespace py = pybind11;
using namespace detail;  // NOLINT(google-build-using-namespace)

// The result has the axes k, edge, and (the states, then exponent + i·zeros).
Array<Complex> sweep(const Steps& steps, const Array<Complex>& k, const Array<Complex>& starts,
                     bool scaled, bool mirrored, bool every_edge) {
  const Index solutions = starts.ndim() == 2 ? starts.shape(1) / 2 : 0;
  if ((solutions != 1 && solutions != 2) || starts.size() != 2 * solutions * k.size()) {
    throw std::invalid_argument("each k needs the start of one solution or of two");
  }
  Array<Complex> results({k.size(), every_edge ? steps.size() + 1 : 1, 2 * solutions + 1});
  const Sweep request{k.size(),
                      reinterpret_cast<const double*>(k.data()),
                      scaled,
                      mirrored,
                      every_edge,
                      solutions,
                      reinterpret_cast<const double*>(starts.data()),
                      reinterpret_cast<double*>(results.mutable_data())};
  without_gil([&](ReleasedGil&) {
    steps.sweep(request);
    return true;
  });
  return results;
}

// Reads kdvrh.spectral.sources.scattered.Weighed.
ScatteredProfile read_profile(const py::handle& object) {
  const auto number = [&](const char* name) { return object.attr(name).cast<double>(); };
  ScatteredProfile profile{vector_of(object, "kappa"),
                           vector_of(object, "places"),
                           number("extent"),
                           number("mass"),
                           number("noise"),
                           number("error"),
                           object.attr("roughness").cast<std::array<double, 2>>(),
                           {}};
  for (std::size_t side = 0; side < 2; ++side) {
    for (const py::handle& each : object.attr("endings").cast<py::tuple>()[side]) {
      profile.endings[side].push_back(
          {each.attr("wavenumber").cast<double>(), each.attr("end").cast<double>(),
           each.attr("steps").cast<std::shared_ptr<Steps>>(), vector_of(each, "masses")});
    }
  }
  return profile;
}

// `coefficients(k)` gives rows of a, of b on the right and of b on the left.
std::shared_ptr<BlochScattered> make_bloch(const py::handle& profile,
                                           const py::function& coefficients,
                                           const std::shared_ptr<GapTransform>& gaps,
                                           const Array<double>& edges,
                                           const Array<double>& gap_poles, double lift,
                                           double highest, double steepest) {
  const auto call = [coefficients](const Complexes& k, std::optional<Side> side) {
    return with_gil([&] {
      const auto rows =
          call_back(coefficients, py::make_tuple(to_array(k), side ? static_cast<int>(*side) : 0))
              .cast<Array<Complex>>();
      if (rows.size() != 2 * length(k)) throw std::invalid_argument("two coefficients for each k");
      std::vector<Coefficients> found(k.size());
      for (Index i = 0; i < length(k); ++i) found[i] = {rows.data()[2 * i], rows.data()[2 * i + 1]};
      return found;
    });
  };
  return std::make_shared<BlochScattered>(
      read_profile(profile),
      BlochData{call, gaps, to_vector(edges), to_vector(gap_poles), lift, highest, steepest});
}

// Reads kdvrh.spectral.sources.taylor_discs.TaylorDiscs.
std::shared_ptr<Tabulated> make_tabulated(const py::handle& discs, double stride, double ceiling,
                                          double near_zero) {
  return std::make_shared<Tabulated>(
      TaylorDiscs{vector_of(discs, "centres"), vector_of(discs, "radii"),
                  vector_of<Complex>(discs, "rho"), vector_of<Complex>(discs, "log_tau"),
                  vector_of(discs, "rho_error"), vector_of(discs, "log_tau_error"),
                  discs.attr("vanishes").cast<bool>(), stride, ceiling, near_zero});
}

// Reads lists of kdvrh.planning.continuation.Patch.
std::shared_ptr<Continued> make_continued(const std::shared_ptr<Reflection>& source,
                                          const py::list& left, const py::list& right) {
  std::array<std::vector<Patch>, 2> patches;
  for (std::size_t side = 0; side < 2; ++side) {
    for (const py::handle& each : side == 0 ? left : right) {
      const auto number = [&](const char* name) { return each.attr(name).cast<double>(); };
      patches[side].push_back({number("first"), number("last"), number("centre"), number("radius"),
                               number("error"), vector_of<Complex>(each, "series")});
    }
  }
  return std::make_shared<Continued>(source, std::move(patches));
}

// a, b, the logarithm of their scale, where b was read, the wavenumber, and the log of b's noise.
py::tuple read(const Scattered& source, const Array<Complex>& points, int sign) {
  const Complexes k = to_vector(points);
  const Side side = side_of(sign);
  Complexes wavenumbers;
  Reals noise;
  const auto readings = without_gil([&](ReleasedGil&) {
    for (const Complex each : k) {
      wavenumbers.push_back(source.wavenumber(0, each, side));
      noise.push_back(source.log_noise(each, wavenumbers.back(), side));
    }
    return source.read(0, k, side);
  });
  return py::make_tuple(column(readings, &Coefficients::a), column(readings, &Coefficients::b),
                        column(readings, &Coefficients::log_scale),
                        column(readings, &Scattered::Reading::end), to_array(wavenumbers),
                        to_array(noise));
}

// The part on one side of an edge of the steps, and what the rest adds to that side's jump.
std::array<std::shared_ptr<Reflection>, 2> split(const std::shared_ptr<Scattered>& whole, int sign,
                                                 Index edge, double place) {
  const Side side = side_of(sign);
  const std::shared_ptr<Reflection> near = whole->part(side, edge, place);
  return {near, std::make_shared<Remainder>(whole, near, whole->part(opposite(side), edge, place),
                                            whole->kappa())};
}

template <class Result, class Argument, class Function>
Array<Result> each(const Array<Argument>& arguments, const Function& function) {
  Array<Result> results(arguments.size());
  for (Index i = 0; i < arguments.size(); ++i)
    results.mutable_data()[i] = function(arguments.data()[i]);
  return results;
}

}  // namespace

void bind_sources(py::module_& module) {
  bind_class<Steps, std::shared_ptr<Steps>>(module, "Steps")
      .def(py::init(
          [](const Array<double>& series, const Array<Index>& terms, const Array<double>& widths) {
            return std::make_shared<Steps>(to_vector(series), to_vector(terms), to_vector(widths));
          }))
      .def("sweep", &sweep);
  bind_class<GapTransform, std::shared_ptr<GapTransform>>(module, "GapTransform")
      .def(py::init([](std::vector<Gap> gaps, const Array<double>& p, const Array<double>& w) {
        return std::make_shared<GapTransform>(std::move(gaps), to_vector(p), to_vector(w));
      }))
      .def("__call__",
           [](const GapTransform& transform, double anchor, const Array<Complex>& offsets) {
             Array<Complex> results({offsets.size(), Index{2}});
             for (Index i = 0; i < offsets.size(); ++i) {
               const auto parts = transform(anchor, offsets.data()[i]);
               std::copy(parts.begin(), parts.end(), results.mutable_data() + 2 * i);
             }
             return results;
           });
  bind_class<Envelope, std::shared_ptr<Envelope>>(module, "Envelope")
      .def(py::init(
          [](const Array<double>& k, const Array<double>& bound, const Array<double>& local) {
            return std::make_shared<Envelope>(to_vector(k), to_vector(bound), to_vector(local));
          }))
      .def("log_bound", &Envelope::log_bound)
      .def("truncation_error", &Envelope::truncation_error)
      .def("cutoff", &Envelope::cutoff);
  bind_class<Reflection, std::shared_ptr<Reflection>>(module, "Reflection")
      .def(
          "log_outer",
          [](const Reflection& source, const Array<Complex>& k) {
            const Complexes points = to_vector(k);
            return to_array(without_gil([&](ReleasedGil&) { return source.log_outer(0, points); }));
          })
      .def("log_jump",
           [](const Reflection& source, const Array<Complex>& k, int sign) {
             const Complexes points = to_vector(k);
             const auto values = without_gil(
                 [&](ReleasedGil&) { return source.log_jump(0, points, side_of(sign)); });
             return py::make_tuple(column(values, &JumpValue::log_jump),
                                   column(values, &JumpValue::log_outer));
           })
      .def("ceiling", [](const Reflection& source, const Array<double>& position) {
        return each<double>(position, [&](double k) { return source.ceiling(k); });
      });
  bind_class<Scattered, Reflection, std::shared_ptr<Scattered>>(module, "Scattered")
      .def(py::init([](const py::handle& profile) {
        return std::make_shared<Scattered>(read_profile(profile));
      }))
      .def("read", &read)
      .def("split", &split)
      .def("shortfall", [](const Scattered& source, const Array<double>& decay) {
        return each<double>(decay, [&](double h) { return source.shortfall(h, Side::kRight); });
      });
  bind_class<BlochScattered, Scattered, std::shared_ptr<BlochScattered>>(module, "BlochScattered")
      .def(py::init(&make_bloch));
  bind_class<StepScattered, Scattered, std::shared_ptr<StepScattered>>(module, "StepScattered")
      .def(py::init([](const py::handle& profile, double threshold, int low) {
        return std::make_shared<StepScattered>(read_profile(profile), threshold, side_of(low));
      }));
  bind_class<Continued, Reflection, std::shared_ptr<Continued>>(module, "Continued")
      .def(py::init(&make_continued));
  bind_class<Tabulated, Reflection, std::shared_ptr<Tabulated>>(module, "Tabulated")
      .def(py::init(&make_tabulated))
      .def("rho",
           [](const Tabulated& source, const Array<Complex>& k) {
             return each<Complex>(k, [&](Complex point) { return source.rho(point); });
           })
      .def("log_tau", [](const Tabulated& source, const Array<Complex>& k) {
        return each<Complex>(k, [&](Complex point) { return source.log_tau(point); });
      });
}

}  // namespace kdvrh::bindings
