"""Tests for shifts in the mean of a serially correlated series."""
