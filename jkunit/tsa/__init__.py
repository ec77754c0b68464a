"""Time-series numerics that any model may use: arrays in, arrays out."""
