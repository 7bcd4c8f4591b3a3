"""The mathematics of a spectrum with gaps: its curve, its phases, and p and w."""
