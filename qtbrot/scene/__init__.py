"""The immutable values that every other package passes around. No numba, no Qt."""
