"""Numbers that several layers share."""

import sys

EPSILON = sys.float_info.epsilon
MOST_SOLITONS = 2000  # a point costs a dense solve of up to this size
NUDGE = 1e-40  # an imaginary part that only picks the boundary value from above
