"""Tests of unit roots and of stationarity."""
