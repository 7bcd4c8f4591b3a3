# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False, auto_pickle=False
"""Carry solutions of -ψ'' - qψ = k²ψ across polynomial cells, at a cost independent of k.

On a cell of width H put z = kH, e_{-1} = cos z and e_m = (2m+1)!! j_m(z)/z^m. The transfer matrix
less the free one is a short series in the e_m whose coefficients do not depend on k (Ixaru's
perturbation series about q = 0, summed to all orders). Every step is multiplied by exp(iz), so
nothing grows with Im k. The state is (ψ, β) with β = ψ' + ikψ: β is 2ik times the reflected wave,
so a weak reflection is never the difference of large numbers, and nothing is divided by k.
"""

import numpy as np

from libc.math cimport cbrt, cos, cosh, exp, expm1, fabs, frexp, ldexp, sin, sinh, sqrt
from libc.stdlib cimport free, malloc

cdef enum:
    MAX_POWER = 126  # of the Taylor series on a cell; cells are split long before it binds
    MAX_TERMS = 66   # each term of the series uses up two powers

cdef double NEGLIGIBLE = 1e-17  # relative to the size of the cell's own potential
cdef double HUGE = 1e60         # the state is renormalised outside [1/HUGE, HUGE]


# std::complex checks every product for NaN, which would double the cost of a sweep.
cdef struct Complex:
    double re
    double im

cdef inline Complex make(double re, double im) noexcept nogil:
    cdef Complex result
    result.re = re
    result.im = im
    return result

cdef inline Complex add(Complex a, Complex b) noexcept nogil:
    return make(a.re + b.re, a.im + b.im)

cdef inline Complex sub(Complex a, Complex b) noexcept nogil:
    return make(a.re - b.re, a.im - b.im)

cdef inline Complex mul(Complex a, Complex b) noexcept nogil:
    return make(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re)

cdef inline Complex scale(double a, Complex b) noexcept nogil:
    return make(a * b.re, a * b.im)

cdef inline double size(Complex a) noexcept nogil:
    return fabs(a.re) + fabs(a.im)

cdef inline Complex divide(Complex a, Complex b) noexcept nogil:
    cdef double shrink = 1 / size(b)
    b = scale(shrink, b)
    return scale(shrink / (b.re * b.re + b.im * b.im), mul(a, make(b.re, -b.im)))


cdef struct Free:  # the scaled step where q = 0: ψ += drift·β, β = keep·β + turn·β
    Complex drift
    Complex turn
    double keep

cdef struct Step:
    Free free
    Complex excess[4]  # what q adds to the matrix for (ψ, ψ'), row by row

cdef struct State:
    Complex psi
    Complex beta
    double exponent  # the true state is 2**exponent times this one


cdef double RECURRENCE[4 * MAX_TERMS]
cdef int _m
for _m in range(4 * MAX_TERMS):
    RECURRENCE[_m] = 1.0 / ((2 * _m + 1) * (2 * _m - 1))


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
    cdef double c[MAX_POWER + 3]
    cdef double product[MAX_POWER + 3]
    cdef double value, slope
    cdef int m = 0, j, i
    for j in range(top + 3):
        c[j] = 0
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
        for i in range(degree + 1):
            for j in range(i, top + 1):
                product[j] += v[i] * c[j - i]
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


cdef void bessel(Complex z, int terms, Complex* e) noexcept nogil:
    """Extend e[0] = cos z and e[1] = sin z/z, or any one multiple of both, to e[m + 1] = e_m."""
    cdef Complex square = mul(z, z), upper, lower, factor
    cdef double modulus = sqrt(z.re * z.re + z.im * z.im)
    cdef int m
    if not modulus < 1.5 * max(terms, 2):  # the upward recurrence is stable
        factor = divide(make(1, 0), square)
        for m in range(1, terms - 1):
            e[m + 1] = mul(scale(4 * m * m - 1, factor), sub(e[m], e[m - 1]))
        return
    upper = lower = make(1, 0)  # Miller's algorithm, begun where j_m has become negligible
    for m in range(max(terms + 3, <int>(modulus + 8 * cbrt(modulus)) + 6), 0, -1):
        upper, lower = lower, sub(lower, mul(scale(RECURRENCE[m], square), upper))
        if 2 < m <= terms:
            e[m - 1] = lower
    if size(lower) > modulus * size(upper):
        factor = divide(e[0], lower)
    else:
        factor = divide(e[1], upper)
    for m in range(2, terms):
        e[m] = mul(factor, e[m])


cdef Free scaled_start(Complex k, double width, Complex* e) noexcept nogil:
    """Set the first two e_m, times exp(iz), and return the free step."""
    cdef Complex z = scale(width, k)
    cdef double sine = sin(z.re), cosine = cos(z.re), decay = exp(-2 * z.im)
    cdef Complex change = make(expm1(-2 * z.im) - 2 * decay * sine * sine,
                               2 * decay * sine * cosine)  # exp(2iz) - 1
    cdef Free step
    e[0] = make(1 + change.re / 2, change.im / 2)
    e[1] = make(1 - z.im, z.re) if size(z) < 1e-9 else divide(change, make(-2 * z.im, 2 * z.re))
    step.drift = scale(width, e[1])
    # Adding the change keeps rounding from piling up over many thin cells, but would lose a
    # strongly damped β.
    if decay > 0.5:
        step.keep, step.turn = 1, change
    else:
        step.keep, step.turn = 0, make(decay * (cosine - sine) * (cosine + sine), change.im)
    return step


cdef Free plain_start(Complex k, double width, Complex* e) noexcept nogil:
    """Set the first two e_m, and return sin z/k and cos z - 1 as the free step's drift and turn.

    A tiny imaginary part of k² keeps its relative accuracy here, so it can carry a derivative.
    """
    cdef Complex z = scale(width, k), square = mul(z, z)
    cdef Complex half = make(sin(z.re / 2) * cosh(z.im / 2), cos(z.re / 2) * sinh(z.im / 2))
    cdef Free step
    cdef int n
    step.turn, step.keep = scale(-2, mul(half, half)), 1
    e[0] = make(1 + step.turn.re, step.turn.im)
    if size(z) > 1:
        e[1] = divide(make(sin(z.re) * cosh(z.im), cos(z.re) * sinh(z.im)), z)
    else:
        e[1] = make(1, 0)
        for n in range(20, 0, -2):
            e[1] = sub(make(1, 0), scale(1.0 / (n * (n + 1)), mul(square, e[1])))
    step.drift = scale(width, e[1])
    return step


cdef inline void carry(Complex* state, const Step* step, Complex k2, bint mirrored) noexcept nogil:
    """Take (ψ, ψ') across one cell, by a step that was prepared without scaling."""
    cdef Complex psi = state[0], slope = state[1]
    state[0] = add(psi, add(mul(add(step.free.turn, step.excess[3 * mirrored]), psi),
                            mul(add(step.free.drift, step.excess[1]), slope)))
    state[1] = add(slope, add(mul(sub(step.excess[2], mul(k2, step.free.drift)), psi),
                              mul(add(step.free.turn, step.excess[3 - 3 * mirrored]), slope)))


cdef inline void advance(State* s, const Step* step, Complex ik, bint mirrored) noexcept nogil:
    """Cross one cell. Seen from the right, its matrix has the diagonal exchanged."""
    cdef Complex slope = sub(s.beta, mul(ik, s.psi))
    cdef Complex more = add(mul(step.excess[3 * mirrored], s.psi), mul(step.excess[1], slope))
    cdef Complex steeper = add(mul(step.excess[2], s.psi),
                               mul(step.excess[3 - 3 * mirrored], slope))
    cdef double magnitude
    cdef int shift
    s.psi = add(s.psi, add(mul(step.free.drift, s.beta), more))
    s.beta = add(scale(step.free.keep, s.beta),
                 add(mul(step.free.turn, s.beta), add(steeper, mul(ik, more))))
    magnitude = size(s.psi) + size(s.beta)
    if magnitude > HUGE or 1e-300 < magnitude < 1 / HUGE:
        frexp(magnitude, &shift)
        s.psi, s.beta = scale(ldexp(1, -shift), s.psi), scale(ldexp(1, -shift), s.beta)
        s.exponent += shift


cdef inline State start(Complex psi, Complex beta) noexcept nogil:
    cdef State s
    s.psi, s.beta, s.exponent = psi, beta, 0
    return s

cdef inline Complex unscaled(Complex value, double exponent) noexcept nogil:
    if exponent == 0:
        return value
    return make(ldexp(value.re, <int>exponent), ldexp(value.im, <int>exponent))

cdef inline Complex* entries(double complex[:, ::1] array, Py_ssize_t row) noexcept nogil:
    return <Complex*>&array[row, 0]


cdef class Kernel:
    """The series of a row of cells. It is read-only, so threads may share it."""

    cdef const double[:, ::1] table
    cdef const double[::1] widths
    cdef const Py_ssize_t[::1] offsets, order, longest
    cdef Py_ssize_t count

    def __init__(self, table, terms, widths):
        self.table = np.concatenate([table, np.zeros((1, 4))])
        self.widths = widths
        self.count = len(widths)
        self.offsets = np.concatenate([[0], np.cumsum(terms)]).astype(np.intp)
        # Cells of one width share their Bessel functions, so they are visited together.
        distinct, group = np.unique(widths, return_inverse=True)
        longest = np.zeros(len(distinct), np.intp)
        np.maximum.at(longest, group, terms)
        self.longest = longest[group]
        self.order = np.argsort(group, kind="stable")

    cdef Step* workspace(self) except NULL:
        cdef Step* steps = <Step*>malloc(self.count * sizeof(Step))
        if steps == NULL:
            raise MemoryError
        return steps

    cdef void prepare(self, Complex k, Step* steps, bint scaled) noexcept nogil:
        cdef Complex e[MAX_TERMS]
        cdef Complex d0, d1, d2, d3
        cdef Free free_step
        cdef double width = -1
        cdef const double* row
        cdef Py_ssize_t i, cell, m
        for i in range(self.count):
            cell = self.order[i]
            if self.widths[cell] != width:
                width = self.widths[cell]
                free_step = scaled_start(k, width, e) if scaled else plain_start(k, width, e)
                bessel(scale(width, k), <int>self.longest[cell], e)
            d0 = d1 = d2 = d3 = make(0, 0)
            for m in range(self.offsets[cell + 1] - self.offsets[cell] - 1, -1, -1):
                row = &self.table[self.offsets[cell] + m, 0]
                d0 = add(d0, scale(row[0], e[m]))
                d1 = add(d1, scale(row[1], e[m]))
                d2 = add(d2, scale(row[2], e[m]))
                d3 = add(d3, scale(row[3], e[m]))
            steps[cell].free = free_step
            steps[cell].excess[0], steps[cell].excess[1] = d0, d1
            steps[cell].excess[2], steps[cell].excess[3] = d2, d3

    def coefficients(self, const double complex[::1] k):
        """Return rows of a(k), b(k) exp(2ik hi) and b(-k) exp(-2ik lo)."""
        result = np.empty((k.shape[0], 3), complex)
        cdef double complex[:, ::1] out = result
        cdef Step* steps = self.workspace()
        cdef State left, right
        cdef Complex ik, b
        cdef Complex* row
        cdef Py_ssize_t i, cell
        with nogil:
            for i in range(k.shape[0]):
                ik = make(-k[i].imag, k[i].real)
                self.prepare(make(ik.im, -ik.re), steps, True)
                left = right = start(make(1, 0), make(0, 0))
                for cell in range(self.count):
                    advance(&left, &steps[cell], ik, False)
                    advance(&right, &steps[self.count - 1 - cell], ik, True)
                row = entries(out, i)
                b = divide(left.beta, scale(2, ik))
                row[0] = unscaled(sub(left.psi, b), left.exponent)
                row[1] = unscaled(b, left.exponent)
                row[2] = unscaled(divide(right.beta, scale(-2, ik)), right.exponent)
        free(steps)
        return result

    def transfer(self, const double complex[::1] k):
        """Return the transfer matrix of (ψ, ψ'), flattened by columns."""
        result = np.zeros((k.shape[0], 4), complex)
        cdef double complex[:, ::1] out = result
        cdef Step* steps = self.workspace()
        cdef Complex root
        cdef Complex* row
        cdef Py_ssize_t i, cell
        with nogil:
            for i in range(k.shape[0]):
                root = make(k[i].real, k[i].imag)
                self.prepare(root, steps, False)
                row = entries(out, i)
                row[0] = row[3] = make(1, 0)
                for cell in range(self.count):
                    carry(row, &steps[cell], mul(root, root), False)
                    carry(row + 2, &steps[cell], mul(root, root), False)
        free(steps)
        return result

    def dirichlet(self, const double complex[::1] k):
        """Return (ψ, ψ') at every edge, from (0, 1) at either end: axes k, side, edge.

        From the right, the slope is that in -x.
        """
        result = np.zeros((k.shape[0], 2, self.count + 1, 2), complex)
        cdef double complex[:, ::1] out = result.reshape(-1, 2)
        cdef Step* steps = self.workspace()
        cdef Complex root
        cdef Complex state[2]
        cdef Complex* row
        cdef Py_ssize_t i, n, edge
        cdef int side
        with nogil:
            for i in range(k.shape[0]):
                root = make(k[i].real, k[i].imag)
                self.prepare(root, steps, False)
                for side in range(2):
                    state[0], state[1] = make(0, 0), make(1, 0)
                    for n in range(self.count + 1):
                        edge = self.count - n if side else n
                        row = entries(out, (2 * i + side) * (self.count + 1) + edge)
                        row[0], row[1] = state[0], state[1]
                        if n < self.count:
                            carry(state, &steps[edge - side], mul(root, root), side)
        free(steps)
        return result

    def shoot(self, const double[::1] kappa, const double[:, ::1] betas):
        """Return rows of 2κ·a(iκ) as mantissa and exponent, and the number of states above κ."""
        result = np.empty((kappa.shape[0], 3))
        cdef double[:, ::1] out = result
        cdef Step* steps = self.workspace()
        cdef State s
        cdef double wronskian
        cdef Py_ssize_t i, cell, zeros
        with nogil:
            for i in range(kappa.shape[0]):
                self.prepare(make(0, kappa[i]), steps, True)
                s, zeros = start(make(1, 0), make(betas[i, 0], 0)), 0
                for cell in range(self.count):  # no cell is wide enough for two zeros
                    advance(&s, &steps[cell], make(-kappa[i], 0), False)
                    zeros += (s.psi.re < 0) != (zeros & 1)
                wronskian = s.beta.re + (2 * kappa[i] + betas[i, 1]) * s.psi.re
                zeros += wronskian != 0 and (wronskian < 0) != (zeros & 1)
                out[i, 0], out[i, 1], out[i, 2] = wronskian, s.exponent, zeros
        free(steps)
        return result

    def trace(self, const double complex[::1] k, const double complex[:, ::1] betas, bint whole=True):
        """Return (ψ, β, exponent) at every edge for both Jost solutions: axes k, side, edge.

        The solution from the right is that of the mirrored profile, so its β is -ψ' + ikψ.
        Each starts from ψ = 1 and its column of `betas`. Unless `whole`, only the edge where each
        leaves is kept.
        """
        cdef Py_ssize_t kept = self.count + 1 if whole else 1
        result = np.zeros((k.shape[0], 2, kept, 3), complex)
        cdef double complex[:, ::1] out = result.reshape(-1, 3)
        cdef Step* steps = self.workspace()
        cdef State s
        cdef Complex ik
        cdef Complex* row
        cdef Py_ssize_t i, n, edge
        cdef int side
        with nogil:
            for i in range(k.shape[0]):
                ik = make(-k[i].imag, k[i].real)
                self.prepare(make(ik.im, -ik.re), steps, True)
                for side in range(2):
                    s = start(make(1, 0), make(betas[i, side].real, betas[i, side].imag))
                    for n in range(self.count + 1):
                        edge = self.count - n if side else n
                        if whole or n == self.count:
                            row = entries(out, (2 * i + side) * kept + (edge if whole else 0))
                            row[0], row[1], row[2] = s.psi, s.beta, make(s.exponent, 0)
                        if n < self.count:
                            advance(&s, &steps[edge - side], ik, side)
        free(steps)
        return result
