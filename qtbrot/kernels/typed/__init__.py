"""Iterating typed formulas. Only their own steps are compiled, and without numba."""
