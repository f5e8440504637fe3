"""Typing formulas, moving their parameters, and choosing them from the catalogue."""
