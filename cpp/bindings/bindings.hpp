// One function for each topic that the extension module exposes, and how each binds a class.
#pragma once

#include <pybind11/pybind11.h>

#include <string>

namespace kdvrh::bindings {

/// Use it in place of pybind11::class_, whose objects abort the process when they are pickled with
/// protocol 0 or 1. These can be pickled if they have `__setstate__`, and raise TypeError if not.
template <class Type, class... Options>
pybind11::class_<Type, Options...> bind_class(pybind11::module_& module, const char* name) {
  namespace py = pybind11;
  py::class_<Type, Options...> bound(module, name);
  bound.def("__reduce__", [name](const py::object& self) {
    if (!py::hasattr(self, "__setstate__")) {
      throw py::type_error(std::string("cannot pickle a kdvrh._core.") + name);
    }
    return py::make_tuple(py::module_::import("copyreg").attr("__newobj__"),
                          py::make_tuple(py::type::of(self)), self.attr("__getstate__")());
  });
  return bound;
}

void bind_cauchy(pybind11::module_& module);
void bind_exported(pybind11::module_& module);
void bind_engine(pybind11::module_& module);
void bind_planning(pybind11::module_& module);
void bind_sources(pybind11::module_& module);
void bind_rhp(pybind11::module_& module);

}  // namespace kdvrh::bindings
