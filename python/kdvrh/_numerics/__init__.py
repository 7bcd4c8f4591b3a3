"""Numerical tools that know nothing of spectral data."""
