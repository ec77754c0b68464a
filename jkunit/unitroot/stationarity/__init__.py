"""The KPSS test of stationarity, with a bootstrap p-value."""
