"""The unit-root test for a panel whose units depend on one another."""
