"""Stochastic simulation of a population: the runs, and the kernels that make their events."""
