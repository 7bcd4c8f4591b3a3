# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False, auto_pickle=False
"""The cheapest states for a row of intervals, by dynamic programming."""

import numpy as np

# The reference side's lens, a real segment, and the other lens.
cpdef enum:
    OWN, REAL, OTHER, STATES


def cheapest(const double[:, :] costs, double landing):
    """Return the least sum of the costs of states and of changes between them, and the states.

    A lens pays `landing` to become a real segment, and a segment to become a lens.
    """
    if costs.shape[0] < 1 or costs.shape[1] != STATES:
        raise ValueError("each interval needs a cost for each state")
    cdef Py_ssize_t i, source, count = costs.shape[0]
    cdef Py_ssize_t[:, ::1] before = np.empty((count, STATES), np.intp)
    cdef double own = 0, real = 0, other = 0, landed, left
    for i in range(count):
        source, landed = OWN if own <= other else OTHER, min(own, other) + landing
        if real <= landed:
            source, landed = REAL, real
        left = landed + landing
        before[i, OWN] = OWN if own <= left else source
        before[i, REAL] = source
        before[i, OTHER] = OTHER if other <= left else source
        own, other = min(own, left) + costs[i, OWN], min(other, left) + costs[i, OTHER]
        real = landed + costs[i, REAL]
    result = np.empty(count, np.intp)
    cdef Py_ssize_t[::1] states = result
    states[count - 1] = OWN if own <= other else OTHER
    for i in range(count - 1, 0, -1):
        states[i - 1] = before[i, states[i]]
    return min(own, other), result
