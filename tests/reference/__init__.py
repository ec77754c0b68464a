"""Slow, obvious versions of the kernels, written straight from the formulas."""
