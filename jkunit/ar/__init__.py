"""The jackknife autoregression."""
