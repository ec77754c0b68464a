"""The jackknife unit-root test."""
