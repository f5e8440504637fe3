"""Morph mode, in which each click doubles the pattern about it."""
