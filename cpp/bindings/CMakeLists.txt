find_package(pybind11 CONFIG REQUIRED)
pybind11_add_module(_core NO_EXTRAS
  module.cpp
  cauchy.cpp
  engine.cpp
  exported.cpp
  planning.cpp
  rhp.cpp
  sources.cpp
)
kdvrh_configure(_core)
target_precompile_headers(_core PRIVATE <pybind11/numpy.h> <pybind11/stl.h> <kdvrh/chebyshev.hpp>)
target_include_directories(_core PRIVATE ../src)
target_link_libraries(_core PRIVATE kdvrh_planning)
install(TARGETS _core DESTINATION kdvrh)
