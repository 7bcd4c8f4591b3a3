"""Numbers that several layers share."""

import sys

EPSILON = sys.float_info.epsilon
NUDGE = 1e-40  # an imaginary part that only picks the boundary value from above
