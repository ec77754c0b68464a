"""From whatever the user brought to a float64 array and its labels."""
