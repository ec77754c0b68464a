"""Breaks in the coefficients of a regression."""
