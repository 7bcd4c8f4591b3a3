# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False, auto_pickle=False
"""One step of Chandrupatla's blend of bisection and inverse interpolation."""

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, isfinite

cdef enum:
    NEAR, FAR, AT_NEAR, AT_FAR, TRIAL, ROWS


def narrow(double[:, ::1] brackets, Py_ssize_t[::1] which, const double[:] found,
           double[::1] roots, double resolution):
    """Narrow the first brackets, given the values `found` at their trial points.

    The rows of `brackets` are two ends, the values there, and the trial point. Those that are still
    open move to the front, with their numbers in `which`. Return how many they are.
    """
    if brackets.shape[0] != ROWS or found.shape[0] > min(brackets.shape[1], which.shape[0]):
        raise ValueError("the values do not fit the brackets")
    cdef Py_ssize_t i, kept = 0
    cdef double a, b, c, fa, fb, fc, secant, margin, xi, phi, fraction
    for i in range(found.shape[0]):
        a, fa = brackets[TRIAL, i], found[i]
        b, fb = brackets[FAR, i], brackets[AT_FAR, i]
        c, fc = brackets[NEAR, i], brackets[AT_NEAR, i]
        if (fa < 0) != (fc < 0):
            b, fb, c, fc = c, fc, b, fb
        secant = fa / (fa - fb)
        roots[which[i]] = a + min(max(secant, 0), 1) * (b - a) if isfinite(secant) else a
        margin = (DBL_EPSILON * fabs(a) + resolution) / fabs(b - a)
        if not (margin < 0.5 and fa != 0):
            continue
        xi, phi, fraction = (a - b) / (c - b), (fa - fb) / (fc - fb), 0.5
        if phi * phi < xi and (1 - phi) * (1 - phi) < 1 - xi:
            fraction = secant * fc / (fc - fb) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        brackets[NEAR, kept], brackets[AT_NEAR, kept] = a, fa
        brackets[FAR, kept], brackets[AT_FAR, kept] = b, fb
        brackets[TRIAL, kept] = a + min(max(fraction, margin), 1 - margin) * (b - a)
        which[kept] = which[i]
        kept += 1
    return kept
