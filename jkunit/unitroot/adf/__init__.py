"""The jackknifed unit-root test."""
