#include <pybind11/numpy.h>

#include <Eigen/Core>
#include <string>

#include "bindings.hpp"
#include "simd/kernels.hpp"

PYBIND11_MODULE(_core, module) {
  module.doc() = "The compiled core of kdvrh. Private: its names may change.";
  // pybind11 releases the GIL in its own way on first meeting NumPy, so that is done here.
  pybind11::dtype::of<double>();
  module.def("kernels", [] { return kdvrh::detail::best_kernels().name; });
  module.def("eigen_version", [] {
    return std::to_string(EIGEN_WORLD_VERSION) + "." + std::to_string(EIGEN_MAJOR_VERSION) + "." +
           std::to_string(EIGEN_MINOR_VERSION);
  });
  kdvrh::bindings::bind_cauchy(module);
  kdvrh::bindings::bind_exported(module);
  kdvrh::bindings::bind_sources(module);
  kdvrh::bindings::bind_planning(module);
  kdvrh::bindings::bind_engine(module);
  kdvrh::bindings::bind_rhp(module);
}
