"""Fractionally integrated panels with fixed effects."""
