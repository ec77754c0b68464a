"""Tests for structural breaks."""
