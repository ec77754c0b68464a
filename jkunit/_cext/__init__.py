"""Compiled kernels. Each has a plain twin in tests/reference."""
