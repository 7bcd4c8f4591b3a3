// Between NumPy's arrays and vectors, without a Python object for each entry.
#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <vector>

#include "kdvrh/chebyshev.hpp"

namespace kdvrh::bindings {

template <class Number>
using Array = pybind11::array_t<Number, pybind11::array::c_style | pybind11::array::forcecast>;

template <class Number>
std::vector<Number> to_vector(const Array<Number>& array) {
  return {array.data(), array.data() + array.size()};
}

template <class Number>
Array<Number> to_array(const std::vector<Number>& values) {
  return Array<Number>(static_cast<pybind11::ssize_t>(values.size()), values.data());
}

/// One field of each entry.
template <class Entry, class Number, class Owner>
Array<Number> column(const std::vector<Entry>& entries, Number Owner::* field) {
  Array<Number> array(static_cast<pybind11::ssize_t>(entries.size()));
  for (std::size_t i = 0; i < entries.size(); ++i) array.mutable_data()[i] = entries[i].*field;
  return array;
}

/// An attribute that holds an array.
template <class Number = double>
std::vector<Number> vector_of(const pybind11::handle& object, const char* name) {
  return to_vector(object.attr(name).cast<Array<Number>>());
}

}  // namespace kdvrh::bindings
