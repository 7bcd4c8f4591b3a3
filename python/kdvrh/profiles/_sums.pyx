# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False, auto_pickle=False
"""The loops that evaluate a profile, and that tell its residuals from a wave."""

import numpy as np

from libc.math cimport M_SQRT1_2, fabs


def evaluate(const double[::1] edges, const double[:, ::1] series, const double[::1] y):
    """Sum a piecewise Chebyshev series, which is zero outside its edges."""
    result = np.zeros(y.shape[0])
    cdef double[::1] out = result
    cdef Py_ssize_t i, n, cell = 0, upper, middle, count = series.shape[0]
    cdef double s, b0, b1
    with nogil:
        for i in range(y.shape[0]):
            if y[i] != y[i]:
                out[i] = y[i]
            if not edges[0] <= y[i] <= edges[count]:
                continue
            if not edges[cell] <= y[i] < edges[cell + 1]:
                cell, upper = 0, count
                while upper - cell > 1:
                    middle = (cell + upper) // 2
                    if y[i] < edges[middle]:
                        upper = middle
                    else:
                        cell = middle
            s = ((y[i] - edges[cell]) - (edges[cell + 1] - y[i])) / (edges[cell + 1] - edges[cell])
            b0 = b1 = 0
            for n in range(series.shape[1] - 1, 0, -1):
                b0, b1 = (series[cell, n] - b1) + 2 * s * b0, b0
            out[i] = series[cell, 0] + (s * b0 - b1)
    return result


def cancel(double[::1] terms):
    """Tell whether sums of 1, 2, 4, … terms stay within the root of that. It overwrites them."""
    cdef Py_ssize_t i, count = terms.shape[0]
    while count > 1:
        for i in range(count):
            if fabs(terms[i]) > 1:
                return False
        count //= 2
        for i in range(count):
            terms[i] = (terms[2 * i] + terms[2 * i + 1]) * M_SQRT1_2
    return True
