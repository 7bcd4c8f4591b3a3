# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False, auto_pickle=False
"""Divided differences, scaled to be weighted means."""

import numpy as np

cdef double LEAST_WEIGHT = 1e-200  # of the largest


def raise_order(const double[::1] x, double[::1] weights, const double[::1] lower):
    """Return the differences of the next order, whose weights replace those of `lower`."""
    cdef Py_ssize_t i, count = lower.shape[0] - 1
    cdef Py_ssize_t order = x.shape[0] - count
    if count < 1 or order < 1 or weights.shape[0] <= count:
        raise ValueError("the grid and the weights do not fit the differences")
    result = np.empty(count)
    cdef double[::1] higher = result
    cdef double total, largest = 0
    with nogil:
        for i in range(count):
            total = weights[i + 1] + weights[i]
            higher[i] = (lower[i + 1] * weights[i + 1] - lower[i] * weights[i]) / total
            weights[i] = total / (x[i + order] - x[i])
        for i in range(count):
            largest = max(largest, weights[i])
        for i in range(count):
            weights[i] = max(weights[i] / largest, LEAST_WEIGHT)
    return result
