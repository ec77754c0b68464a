"""The jackknifed autoregression."""
