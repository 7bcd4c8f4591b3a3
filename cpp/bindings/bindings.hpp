// One function for each topic that the extension module exposes.
#pragma once

#include <pybind11/pybind11.h>

namespace kdvrh::bindings {

void bind_cauchy(pybind11::module_& module);
void bind_exported(pybind11::module_& module);
void bind_plan(pybind11::module_& module);
void bind_rhp(pybind11::module_& module);

}  // namespace kdvrh::bindings
