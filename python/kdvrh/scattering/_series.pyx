# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False, auto_pickle=False
"""The transfer matrix of -ψ'' - qψ = k²ψ across a polynomial cell, as a series for all k at once.

On a cell of width H put z = kH, e_{-1} = cos z and e_m = (2m+1)!! j_m(z)/z^m. The transfer matrix
less the free one is a short series in the e_m whose coefficients do not depend on k (Ixaru's
perturbation series about q = 0, summed to all orders).
"""

import numpy as np

from libc.math cimport fabs

cdef enum:
    MAX_POWER = 126  # of the Taylor series on a cell; cells are split long before it binds
    MAX_TERMS = 66   # each term of the series uses up two powers
    AT_ONCE = 4      # terms of the potential in one pass over a product; zeros follow the last

cdef double NEGLIGIBLE = 1e-17  # relative to the size of the cell's own potential


cdef int powers_needed(const double* v, int degree, double norm) noexcept nogil:
    """Where the Taylor series of w'' = |v| w, which dominates all others here, may stop."""
    cdef double w[MAX_POWER + 1]
    cdef int j, i, last = degree + 3
    w[0] = w[1] = 1
    for j in range(2, MAX_POWER + 1):
        w[j] = 0
        for i in range(min(degree, j - 2) + 1):
            w[j] += fabs(v[i]) * w[j - 2 - i]
        if w[j] > NEGLIGIBLE * norm:
            last = max(last, j)
        elif j > last + degree + 2:
            break
        w[j] /= j * (j - 1)
    return min(last + 1, <int>MAX_POWER)


cdef void expand_column(const double* v, int degree, int top, int column,
                        double* rows) noexcept nogil:
    """Fill one column of the series: the solution is e_{-1} or x e_0, plus Σ c_m(x) x^{2m+1} e_m."""
    cdef double padded[MAX_POWER + 3 + AT_ONCE]
    cdef double* c = padded + AT_ONCE
    cdef double product[MAX_POWER + 3]
    cdef double value, slope, v0, v1, v2, v3
    cdef int m = 0, j, i, block
    for j in range(top + 3 + AT_ONCE):
        padded[j] = 0
    if column == 0:
        for j in range(degree + 1):
            c[j + 1] = v[j] / (2 * (j + 1))
    else:
        c[0] = 1
    while top >= 0:
        if m or column == 0:
            value = slope = 0
            for j in range(top, -1, -1):
                value += c[j]
                slope += j * c[j]
            rows[4 * (m + 1) + column] = value
            rows[4 * (m + 1) + 2 + column] = slope
            rows[4 * m + 2 + column] += (2 * m + 1) * value
        m += 1
        top -= 2
        for j in range(top + 1):
            product[j] = -(j + 1) * (j + 2) * c[j + 2]
        for block in range(degree // AT_ONCE + 1):
            i = block * AT_ONCE
            v0, v1, v2, v3 = v[i], v[i + 1], v[i + 2], v[i + 3]
            for j in range(top + 1 - i):
                product[i + j] += (v0 * c[j] + v1 * c[j - 1]) + (v2 * c[j - 2] + v3 * c[j - 3])
        for j in range(top + 1):
            c[j] = product[j] / (2 * (j + m) * (2 * m + 1))


def expand(const double[:, ::1] powers, const double[::1] widths):
    """Return the series of every cell, end to end, and the number of terms in each.

    Row i of `powers` holds the Taylor coefficients of q on cell i, mapped to [0, 1].
    """
    cdef Py_ssize_t cell, used = 0, count = powers.shape[0]
    if 2 * powers.shape[1] > MAX_POWER:
        raise ValueError("the degree of the cells is too high")
    table = np.empty((count * MAX_TERMS, 4))
    lengths = np.zeros(count, np.intp)
    cdef double[:, ::1] out = table
    cdef Py_ssize_t[::1] terms = lengths
    cdef double v[MAX_POWER]
    cdef double norm, width
    cdef double* rows
    cdef int j, degree, top, n
    with nogil:
        for j in range(MAX_POWER):
            v[j] = 0
        for cell in range(count):
            width = widths[cell]
            norm, degree = 0, 0
            for j in range(powers.shape[1]):
                v[j] = -width * width * powers[cell, j]
                norm += fabs(v[j])
                if v[j] != 0:
                    degree = j
            if norm == 0:
                continue
            rows = &out[used, 0]
            for j in range(4 * MAX_TERMS):
                rows[j] = 0
            top = powers_needed(v, degree, norm)
            expand_column(v, degree, top, 0, rows)
            expand_column(v, degree, top, 1, rows)
            n = 2
            for j in range(4 * MAX_TERMS):
                if fabs(rows[j]) > NEGLIGIBLE * norm:
                    n = max(n, j // 4 + 1)
            for j in range(n):
                rows[4 * j + 1] *= width
                rows[4 * j + 2] /= width
            terms[cell] = n
            used += n
    return table[:used].copy(), lengths
