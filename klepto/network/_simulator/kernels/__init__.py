"""The simulator's inner loops, which numba compiles."""
