"""The unit-root test that allows for one break."""
