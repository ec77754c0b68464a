"""Running replications, the sieve that draws them, and the grid bootstrap."""
