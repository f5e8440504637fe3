"""Iterating samples as offsets from a reference orbit."""
